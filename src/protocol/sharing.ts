import { z } from 'zod';

export const shareRoleSchema = z.enum(['viewer', 'editor']);
export type ShareRole = z.infer<typeof shareRoleSchema>;

export const meetingRoleSchema = z.enum(['owner', ...shareRoleSchema.options]);
export type MeetingRole = z.infer<typeof meetingRoleSchema>;

export const shareSchema = z.object({ user_id: z.uuid(), username: z.string(), role: shareRoleSchema });
export type Share = z.infer<typeof shareSchema>;

export const shareListSchema = z.object({ items: z.array(shareSchema) });

export const shareInputSchema = z.object({ username: z.string().trim().min(1).max(200), role: shareRoleSchema });

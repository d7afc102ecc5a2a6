import { formatClock } from '../../formats/clock.ts';
import { toast } from '../ui/Toast.tsx';

/** Copies the address of a moment in the open meeting. */
export async function copyMomentLink(seconds: number): Promise<void> {
  const link = `${location.origin}${location.pathname}?t=${Number(seconds.toFixed(2))}`;
  try {
    await navigator.clipboard.writeText(link);
    toast(`Copied a link to ${formatClock(seconds)}. It opens for those who can see this meeting.`);
  } catch {
    toast(`The browser would not copy it. The link is ${link}`, 'alert');
  }
}

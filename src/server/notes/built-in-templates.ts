import type { Template } from '../../protocol/notes.ts';

export const GENERAL = 'general';

export const BUILT_IN_TEMPLATES: Template[] = [
  {
    id: GENERAL,
    name: 'General',
    guidance: 'Cover the main subjects, what was decided, and who does what next.',
  },
  {
    id: 'one-to-one',
    name: 'One-to-one',
    guidance:
      'Two colleagues talk about the work of one of them. Cover progress, obstacles, feedback in both directions, goals, and what each promised the other.',
  },
  {
    id: 'interview',
    name: 'Interview',
    guidance:
      'One person is being interviewed. Cover their answers to the main questions, with the examples and figures that they gave, what they asked in return, and the next steps. Do not judge the person.',
  },
  {
    id: 'sales-call',
    name: 'Sales call',
    guidance:
      'A seller talks with a customer. Cover what the customer needs and uses today, their objections, budget and timing, who decides, the prices that were named, and the next steps.',
  },
  {
    id: 'lecture',
    name: 'Lecture',
    guidance:
      'Someone teaches or presents. Cover the main ideas in their order, with definitions, examples and the answers to questions. Only assignments and reading are tasks, and there may be no decisions.',
  },
].map((template) => ({ ...template, is_built_in: true }));

const SUBJECTS = [
  [
    'loading dock',
    'The loading dock needs a wider ramp for the lorries',
    'Lorries queue at the loading dock every morning',
  ],
  [
    'payroll system',
    'The payroll system rounds overtime wrongly for night staff',
    'Night staff distrust the payroll system and its payslips',
  ],
  [
    'summer party',
    'The summer party could have a band in the orchard',
    'Caterers for the summer party want the orchard early',
  ],
];

/** Turns for `importMeeting`: twenty minutes on three subjects, which is enough for chapters and for several parts. */
export const THREE_SUBJECTS = SUBJECTS.flatMap(([name, ...remarks]) =>
  Array.from({ length: 40 }, (_, n) => [
    n % 2 ? 'Tom Okafor' : 'Maya Chen',
    n === 0 ? `Okay, let's move on to the ${name}.` : `${remarks[n % 2]}, as we heard in week ${n}.`,
  ]),
);

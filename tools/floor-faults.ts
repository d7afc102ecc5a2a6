import type { Floors } from './floors.ts';

/** Both paths start at the program's folder. */
export interface Import {
  from: string;
  to: string;
}

const folderOf = (path: string): string => path.split('/')[0] ?? '';
const describe = ({ from, to }: Import): string => `${from} imports ${to}`;

/** The shortest chain of imports that leads from a folder back to itself. */
function circleThrough(start: string, imports: Import[]): Import[] | undefined {
  const chains = new Map<string, Import[]>([[start, []]]);
  for (const [folder, chain] of chains) {
    for (const step of imports.filter(({ from }) => folderOf(from) === folder)) {
      const next = folderOf(step.to);
      if (next === start) return [...chain, step];
      if (!chains.has(next)) chains.set(next, [...chain, step]);
    }
  }
  return undefined;
}

export function findFloorFaults(floors: Floors, files: string[], imports: Import[]): string[] {
  const placed = Object.values(floors).flat();
  const levelOf = (path: string): number => Object.values(floors).findIndex((floor) => floor.includes(folderOf(path)));
  const folders = [...new Set(files.map(folderOf))];
  const crossing = imports.filter(({ from, to }) => folderOf(from) !== folderOf(to));
  const upward = crossing.filter(({ from, to }) => levelOf(from) >= 0 && levelOf(to) > levelOf(from));
  const level = crossing.filter(({ from, to }) => levelOf(from) === levelOf(to));
  const circles = folders.map((folder) => circleThrough(folder, level)?.map(describe).sort().join('; '));
  return [
    ...folders.filter((folder) => !placed.includes(folder)).map((folder) => `${folder} is on no floor.`),
    ...placed.filter((folder) => !folders.includes(folder)).map((folder) => `${folder} has a floor, but is gone.`),
    ...upward.map((step) => `${describe(step)}, from a higher floor.`),
    ...[...new Set(circles)].filter(Boolean).map((circle) => `Folders import each other in a circle: ${circle}.`),
  ];
}

import {
  AudioLines,
  ListChecks,
  type LucideIcon,
  MessageCircleQuestionMark,
  Mic,
  Quote,
  Search,
  Settings,
  Trash2,
  Users,
} from 'lucide-react';
import type { ReactNode } from 'react';
import { formatClock } from '../../formats/clock.ts';
import type { Recording } from '../../protocol/recordings.ts';
import type { SearchHit } from '../../protocol/search.ts';
import { writeFields } from '../search/fields.ts';
import { Highlighted } from '../search/Highlighted.tsx';
import { cutToMatch } from '../search/snippet.ts';
import { formatDay, joinFacts } from '../ui/format.ts';

export interface PaletteChoice {
  /** Unique in the palette. */
  id: string;
  to: string;
  icon: LucideIcon;
  label: ReactNode;
  detail?: string;
}

const SNIPPET_LEAD = 20;
const SNIPPET_LENGTH = 100;
const PLACES = [
  { to: '/record', icon: Mic, label: 'Record a meeting' },
  { to: '/', icon: AudioLines, label: 'Meetings' },
  { to: '/actions', icon: ListChecks, label: 'Actions' },
  { to: '/ask', icon: MessageCircleQuestionMark, label: 'Ask' },
  { to: '/people', icon: Users, label: 'People' },
  { to: '/settings', icon: Settings, label: 'Settings' },
  { to: '/?scope=bin', icon: Trash2, label: 'Bin' },
];

export function placesFor(text: string): PaletteChoice[] {
  const matching = PLACES.filter(({ label }) => ` ${label}`.toLowerCase().includes(` ${text.toLowerCase()}`));
  return matching.map((place) => ({ ...place, id: place.to }));
}

export function meetingChoice({ id, title, held_at }: Pick<Recording, 'id' | 'title' | 'held_at'>): PaletteChoice {
  return { id, to: `/meetings/${id}`, icon: AudioLines, label: title, detail: formatDay(held_at) };
}

export function titleChoice(hit: SearchHit): PaletteChoice {
  return { ...meetingChoice({ ...hit, id: hit.recording_id }), label: <Highlighted {...hit} /> };
}

export function momentChoice(hit: SearchHit): PaletteChoice {
  return {
    id: String(hit.segment_id),
    to: `/meetings/${hit.recording_id}?t=${hit.start}`,
    icon: Quote,
    label: <Highlighted {...cutToMatch(hit, SNIPPET_LEAD, SNIPPET_LENGTH)} />,
    detail: joinFacts(hit.speaker, formatClock(hit.start), hit.title),
  };
}

export function searchChoice(q: string): PaletteChoice {
  return { id: 'search', to: `/search?${writeFields({ q })}`, icon: Search, label: `Search for “${q}”` };
}

import { ChevronDown } from 'lucide-react';
import type { ReactElement } from 'react';
import type { Segment, Speaker } from '../../../protocol/transcripts.ts';
import type { Edit } from '../../api/corrections.ts';
import { speakerName } from '../segments.ts';
import { reassign } from './edits.ts';
import { SpeakerMenu } from './SpeakerMenu.tsx';
import type { History } from './useHistory.ts';

interface TurnSpeakerProps {
  first: Segment;
  segments: Segment[];
  speakers: Speaker[];
  correct: History['correct'];
}

/** The name over a turn, as a menu that gives the whole turn to someone else. */
export function TurnSpeaker({ first, segments, speakers, correct }: TurnSpeakerProps): ReactElement {
  const name = speakerName(speakers, first);

  function editsFor(speakerId: number): Edit[] {
    if (speakerId === first.speaker_id) return [];
    const rest = segments.slice(segments.indexOf(first));
    const end = rest.findIndex(({ speaker_id }) => speaker_id !== first.speaker_id);
    return (end < 0 ? rest : rest.slice(0, end)).map((segment) => reassign(segment, speakerId));
  }

  const trigger = (
    <button type="button" aria-label={`${name}: change this turn’s speaker`}>
      <bdi className="one-line">{name}</bdi>
      <ChevronDown aria-hidden />
    </button>
  );
  return (
    <SpeakerMenu
      trigger={trigger}
      speakers={speakers}
      currentId={first.speaker_id}
      editsFor={editsFor}
      send={correct}
    />
  );
}

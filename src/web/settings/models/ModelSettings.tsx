import type { ReactElement } from 'react';
import type { Model, ModelList } from '../../../protocol/models.ts';
import { useModels, useTranscriptionStatus } from '../../api/models.ts';
import { ModelSetup } from '../../model-setup/ModelSetup.tsx';
import { Loaded, Section } from '../../ui/Section.tsx';
import { EndpointSection } from '../model-servers/EndpointSection.tsx';
import { LanguageSetting } from './LanguageSetting.tsx';
import { ModelRow } from './ModelRow.tsx';

function LocalModels({ list }: { list: ModelList }): ReactElement {
  const isOutside = Boolean(useTranscriptionStatus()?.audio_sent_to);
  const rowsOf = (kind: Model['kind']): ReactElement[] =>
    list.items
      .filter((model) => model.kind === kind)
      .map((model) => (
        <ModelRow key={model.id} model={model} list={list} isStandingBy={isOutside && kind === 'recogniser'} />
      ));
  return (
    <>
      <Section
        title="Words"
        description="These run on this server. Each is tested on the sample meeting before it is used for new meetings."
      >
        {rowsOf('recogniser')}
      </Section>
      <Section
        title="Voices"
        description="Tells speakers apart. After a change, voiceprints are made anew from the meetings in which people were named."
      >
        {rowsOf('voice')}
      </Section>
      <Section title="Language" description="For Whisper and an outside service. Parakeet tells it by itself.">
        <LanguageSetting language={list.language} />
      </Section>
      <Section
        title="Find by meaning"
        description="With one of these, Search and Ask also find what was said in other words. It runs on this server, and reads existing meetings in the background."
      >
        {list.text_models.map((model) => (
          <ModelRow key={model.id} model={model} list={list} />
        ))}
      </Section>
    </>
  );
}

export function ModelSettings(): ReactElement {
  const models = useModels();
  return (
    <>
      <ModelSetup />
      <Loaded query={models} subject="the models">
        {(list) => <LocalModels list={list} />}
      </Loaded>
      <EndpointSection
        kind="transcription"
        title="Outside transcription service"
        description="Any OpenAI-compatible service, such as your own GPU server, can do the words instead."
        consequence="The speech of every user’s meetings is sent there, and they are told so."
        modelExample="whisper-1"
      />
      <EndpointSection
        kind="chat"
        title="Language model"
        description="Any OpenAI-compatible chat service, such as Ollama, can write notes and answer questions. Without one, notes are picked from the transcript."
        consequence="Every user’s new transcripts, live notes and questions are sent there, and they are told so."
        modelExample="llama3.1:8b"
      />
    </>
  );
}

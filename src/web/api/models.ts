import { keepPreviousData, type UseQueryResult, useQuery } from '@tanstack/react-query';
import { useEffect } from 'react';
import type { LanguageSettings, ModelList, ModelPlan, ModelSetup, TranscriptionStatus } from '../../protocol/models.ts';
import { RESOURCE_KEY, refreshResources, useResource } from './resources.ts';
import { request } from './session.ts';

const PROGRESS_MS = 700;
const STATUS_MS = 30_000;

/** Asked again and again, since an admin may start to send audio elsewhere while a screen is open. */
export function useTranscriptionStatus(): TranscriptionStatus | undefined {
  return useQuery({
    queryKey: [RESOURCE_KEY, 'transcription'],
    queryFn: () => request('GET /transcription'),
    refetchInterval: STATUS_MS,
    refetchOnWindowFocus: true,
  }).data;
}

export function isInstalling(list: ModelList | undefined): boolean {
  return list?.task?.error === null;
}

export function isSettingUp(setup: ModelSetup | undefined): boolean {
  return setup?.steps.some(({ state }) => state === 'running') ?? false;
}

/** Asks often while an installation runs, and refreshes the rest of the screen when it ends. */
function useInstallation<T>(query: UseQueryResult<T>, isRunning: (data: T | undefined) => boolean): UseQueryResult<T> {
  const { refetch } = query;
  const isFollowing = isRunning(query.data);
  useEffect(() => {
    if (!isFollowing) return;
    const timer = setInterval(() => refetch({ cancelRefetch: false }), PROGRESS_MS);
    return () => {
      clearInterval(timer);
      refreshResources();
    };
  }, [isFollowing, refetch]);
  return query;
}

export function useModels(): UseQueryResult<ModelList> {
  return useInstallation(useResource('GET /models'), isInstalling);
}

export function useModelSetup(): UseQueryResult<ModelSetup> {
  return useInstallation(useResource('GET /model-setup'), isSettingUp);
}

export function useModelPlan(languages: string[]): UseQueryResult<ModelPlan> {
  const query = { languages: languages.join(',') };
  return useQuery({
    queryKey: [RESOURCE_KEY, 'model-plan', query],
    queryFn: () => request('GET /model-plan', { query }),
    enabled: languages.length > 0,
    placeholderData: keepPreviousData,
  });
}

export function useLanguageSettings(): UseQueryResult<LanguageSettings> {
  return useResource('GET /users/me/language');
}

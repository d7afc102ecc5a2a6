import { keepPreviousData, type UseQueryResult, useQuery } from '@tanstack/react-query';
import { useEffect } from 'react';
import type { LanguageSettings, ModelList, ModelPlan, ModelSetup, TranscriptionStatus } from '../../protocol/models.ts';
import { refreshResources, useResource } from './resources.ts';
import { request } from './session.ts';

const PROGRESS_MS = 700;
const STATUS_MS = 30_000;

/** Asked again and again, since an admin may start to send audio elsewhere while a screen is open. */
export function useTranscriptionStatus(): TranscriptionStatus | undefined {
  return useQuery({
    // With this key, it is refreshed after each change of a setting.
    queryKey: ['resource', '/transcription'],
    queryFn: () => request<TranscriptionStatus>('/transcription'),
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
function useInstallation<T>(path: string, isRunning: (data: T | undefined) => boolean): UseQueryResult<T> {
  const query = useResource<T>(path);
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
  return useInstallation('/models', isInstalling);
}

export function useModelSetup(): UseQueryResult<ModelSetup> {
  return useInstallation('/model-setup', isSettingUp);
}

export function useModelPlan(languages: string[]): UseQueryResult<ModelPlan> {
  const path = `/model-plan?languages=${languages.join(',')}`;
  return useQuery({
    queryKey: ['resource', path],
    queryFn: () => request<ModelPlan>(path),
    enabled: languages.length > 0,
    placeholderData: keepPreviousData,
  });
}

export function useLanguageSettings(): UseQueryResult<LanguageSettings> {
  return useResource('/users/me/language');
}

import { type UseQueryResult, useQuery } from '@tanstack/react-query';
import { useEffect } from 'react';
import type { ModelList, TranscriptionStatus } from '../../protocol/models.ts';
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

/** Follows an installation while one runs. */
export function useModels(): UseQueryResult<ModelList> {
  const models = useResource<ModelList>('/models');
  const { refetch } = models;
  const isFollowing = isInstalling(models.data);
  useEffect(() => {
    if (!isFollowing) return;
    const timer = setInterval(() => refetch({ cancelRefetch: false }), PROGRESS_MS);
    return () => {
      clearInterval(timer);
      refreshResources();
    };
  }, [isFollowing, refetch]);
  return models;
}

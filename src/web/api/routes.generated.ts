// Made from the server's routes by `npm run api:types`. Do not edit it by hand.

export interface Routes {
  'GET /metrics': Record<never, never>;
  'GET /system/status': { result: { setup: 'done' | 'open' | 'unavailable'; web_app_url: string } };
  'POST /system/setup': {
    body: { username: string; password: string };
    result: {
      id: string;
      username: string;
      role: 'owner' | 'admin' | 'user';
      is_active: boolean;
      must_change_password: boolean;
      totp_enabled: boolean;
    };
  };
  'GET /system/keys': {
    result: {
      source: 'ring' | 'SECRET_KEY';
      items: { kid: string; is_active: boolean; created_at: string | null; live_tokens: number }[];
    };
  };
  'GET /system/overview': {
    result: {
      version: string;
      database: 'sqlite' | 'postgresql';
      audio_store: 'files' | 's3';
      data_key: 'file' | 'DATA_ENCRYPTION_KEY';
      disk: { free_bytes: number; total_bytes: number };
      queue: { kind: string; running: number; waiting: number; scheduled: number }[];
      storage: { user_id: string; username: string; meetings: number; audio_bytes: number }[];
    };
  };
  'POST /login/session': {
    body: { username: string; password: string; totp?: string | null };
    result: Routes['POST /system/setup']['result'];
  };
  'POST /login/logout': {
    result: {
      ok: true;
      made: {
        kind: 'account' | 'invitation' | 'token' | 'pairing' | 'password_reset' | 'promotion' | 'reactivation';
        id: string;
        name: string | null;
        role: 'owner' | 'admin' | 'user';
        previous_role: 'owner' | 'admin' | 'user' | null;
        made_at: string;
        made_by: { user_id: string; username: string; jti: string | null; address: string | null };
        is_direct: boolean;
      }[];
    };
  };
  'POST /login/access-token': {
    body: { username: string; password: string; totp?: string | null };
    result: { access_token: string; token_type: 'bearer'; expires_in: number };
  };
  'GET /users/me': { result: Routes['POST /system/setup']['result'] };
  'PUT /users/me/password': {
    body: { current_password: string; new_password: string };
    result: {
      id: string;
      username: string;
      role: 'owner' | 'admin' | 'user';
      is_active: boolean;
      must_change_password: boolean;
      totp_enabled: boolean;
      made: {
        kind: 'account' | 'invitation' | 'token' | 'pairing' | 'password_reset' | 'promotion' | 'reactivation';
        id: string;
        name: string | null;
        role: 'owner' | 'admin' | 'user';
        previous_role: 'owner' | 'admin' | 'user' | null;
        made_at: string;
        made_by: { user_id: string; username: string; jti: string | null; address: string | null };
        is_direct: boolean;
      }[];
    };
  };
  'GET /users/me/totp': { result: { enabled: boolean; recovery_codes_left: number } };
  'POST /users/me/totp/enrol': { body: { password: string }; result: { secret: string; uri: string } };
  'POST /users/me/totp/confirm': { body: { code: string }; result: { recovery_codes: string[] } };
  'POST /users/me/totp/recovery-codes': { body: { password: string }; result: { recovery_codes: string[] } };
  'POST /users/me/totp/disable': { body: { password: string }; result: { ok: true } };
  'GET /users/me/sessions': {
    result: {
      items: {
        jti: string;
        type: 'session' | 'api';
        name: string | null;
        created_at: string;
        expires_at: string;
        last_used_at: string | null;
        address: string;
        user_agent: string;
        is_current: boolean;
      }[];
    };
  };
  'GET /users/me/creations': {
    query?: { jti?: string };
    result: {
      items: {
        kind: 'account' | 'invitation' | 'token' | 'pairing' | 'password_reset' | 'promotion' | 'reactivation';
        id: string;
        name: string | null;
        role: 'owner' | 'admin' | 'user';
        previous_role: 'owner' | 'admin' | 'user' | null;
        made_at: string;
        made_by: { user_id: string; username: string; jti: string | null; address: string | null };
        is_direct: boolean;
      }[];
    };
  };
  'DELETE /users/me/sessions/{jti}': { params: { jti: string }; result: Routes['POST /login/logout']['result'] };
  'POST /users/me/sessions/revoke-all': { result: Routes['POST /login/logout']['result'] };
  'GET /users/{id}/sessions': { params: { id: string }; result: Routes['GET /users/me/sessions']['result'] };
  'GET /users/{id}/creations': {
    params: { id: string };
    query?: { jti?: string };
    result: Routes['GET /users/me/creations']['result'];
  };
  'DELETE /users/{id}/sessions/{jti}': {
    params: { id: string; jti: string };
    result: Routes['POST /login/logout']['result'];
  };
  'POST /users/{id}/sessions/revoke-all': { params: { id: string }; result: Routes['POST /login/logout']['result'] };
  'POST /users/me/tokens': {
    body: { password: string; name: string; expires_in_days: number };
    result: { access_token: string; jti: string; expires_at: string };
  };
  'GET /users': {
    result: {
      items: {
        id: string;
        username: string;
        role: 'owner' | 'admin' | 'user';
        is_active: boolean;
        must_change_password: boolean;
        totp_enabled: boolean;
      }[];
    };
  };
  'POST /users': {
    body: { username: string; password: string; role?: 'owner' | 'admin' | 'user' };
    result: Routes['POST /system/setup']['result'];
  };
  'PATCH /users/{id}': {
    params: { id: string };
    body: { password?: string; is_active?: boolean; role?: 'owner' | 'admin' | 'user' };
    result: Routes['PUT /users/me/password']['result'];
  };
  'GET /invitations': {
    result: { items: { id: string; role: 'owner' | 'admin' | 'user'; invited_by: string; expires_at: string }[] };
  };
  'POST /invitations': {
    body: { role?: 'owner' | 'admin' | 'user'; expires_in_days?: number };
    result: { id: string; role: 'owner' | 'admin' | 'user'; invited_by: string; expires_at: string; url: string };
  };
  'DELETE /invitations/{id}': { params: { id: string }; result: { ok: true } };
  'POST /invitations/check': {
    body: { token: string };
    result: { id: string; role: 'owner' | 'admin' | 'user'; invited_by: string; expires_at: string };
  };
  'POST /invitations/accept': {
    body: { username: string; password: string; token: string };
    result: Routes['POST /system/setup']['result'];
  };
  'GET /audit': {
    query?: {
      action?:
        | 'setup'
        | 'sign_in'
        | 'sign_in_failed'
        | 'code_requested'
        | 'sign_out'
        | 'request_refused'
        | 'password_changed'
        | 'password_reset'
        | 'totp_enabled'
        | 'totp_disabled'
        | 'recovery_codes_replaced'
        | 'recovery_code_used'
        | 'token_created'
        | 'token_revoked'
        | 'all_tokens_revoked'
        | 'creations_remain'
        | 'user_created'
        | 'role_changed'
        | 'user_deactivated'
        | 'user_reactivated'
        | 'invitation_created'
        | 'invitation_revoked'
        | 'invitation_accepted'
        | 'companion_pairing_begun'
        | 'companion_expired'
        | 'companion_paired'
        | 'companion_revoked'
        | 'key_rotated'
        | 'keys_pruned'
        | 'data_key_rotated'
        | 'everyone_signed_out'
        | 'meeting_exported'
        | 'meeting_deleted'
        | 'meeting_shared'
        | 'share_revoked'
        | 'meeting_binned'
        | 'meeting_restored'
        | 'audio_deleted'
        | 'audio_rule_changed'
        | 'all_meetings_exported'
        | 'voice_forgotten'
        | 'model_installed'
        | 'model_activated'
        | 'model_removed'
        | 'language_changed'
        | 'endpoint_set'
        | 'endpoint_removed'
        | 'backup_created'
        | 'backup_restored';
      user_id?: string;
      address?: string;
      since?: string;
      until?: string;
      cursor?: number;
    };
    result: {
      items: {
        id: number;
        at: string;
        action:
          | 'setup'
          | 'sign_in'
          | 'sign_in_failed'
          | 'code_requested'
          | 'sign_out'
          | 'request_refused'
          | 'password_changed'
          | 'password_reset'
          | 'totp_enabled'
          | 'totp_disabled'
          | 'recovery_codes_replaced'
          | 'recovery_code_used'
          | 'token_created'
          | 'token_revoked'
          | 'all_tokens_revoked'
          | 'creations_remain'
          | 'user_created'
          | 'role_changed'
          | 'user_deactivated'
          | 'user_reactivated'
          | 'invitation_created'
          | 'invitation_revoked'
          | 'invitation_accepted'
          | 'companion_pairing_begun'
          | 'companion_expired'
          | 'companion_paired'
          | 'companion_revoked'
          | 'key_rotated'
          | 'keys_pruned'
          | 'data_key_rotated'
          | 'everyone_signed_out'
          | 'meeting_exported'
          | 'meeting_deleted'
          | 'meeting_shared'
          | 'share_revoked'
          | 'meeting_binned'
          | 'meeting_restored'
          | 'audio_deleted'
          | 'audio_rule_changed'
          | 'all_meetings_exported'
          | 'voice_forgotten'
          | 'model_installed'
          | 'model_activated'
          | 'model_removed'
          | 'language_changed'
          | 'endpoint_set'
          | 'endpoint_removed'
          | 'backup_created'
          | 'backup_restored';
        actor: string | null;
        target: string | null;
        address: string | null;
        detail: string | null;
      }[];
      next_cursor: number | null;
    };
  };
  'POST /companion/grants': { result: { grant: string; api_protocol: string; api_host: string; api_port: number } };
  'POST /companion/local-tokens': {
    body: {
      actions: (
        | 'status:read'
        | 'devices:read'
        | 'levels:read'
        | 'recording:start'
        | 'recording:pause'
        | 'recording:resume'
        | 'recording:stop'
      )[];
      pairing_id?: string;
    };
    result: { token: string; expires_in: number };
  };
  'GET /companion/pairings': {
    result: {
      items: {
        name: string;
        port: number;
        id: string;
        is_confirmed: boolean;
        state: 'ready' | 'recording' | 'offline' | 'needs_repair' | 'pair_again';
        created_at: string;
        last_seen_at: string;
      }[];
    };
  };
  'DELETE /companion/pairings/{id}': { params: { id: string }; result: { ok: true } };
  'GET /users/{id}/pairings': { params: { id: string }; result: Routes['GET /companion/pairings']['result'] };
  'DELETE /users/{id}/pairings/{pairing_id}': { params: { id: string; pairing_id: string }; result: { ok: true } };
  'POST /companion/redeem': {
    body: { name: string; port: number; grant: string };
    result: {
      control_secret: string;
      secret_version: number;
      secret_expires_at: string;
      pairing_id: string;
      credential: string;
      user_id: string;
      username: string;
    };
  };
  'POST /companion/confirm': { body: { replaces?: string }; result: { ok: true } };
  'POST /companion/disconnect': { result: { ok: true } };
  'POST /companion/access-token': { result: { access_token: string; expires_in: number } };
  'POST /companion/control-secret': {
    result: { control_secret: string; secret_version: number; secret_expires_at: string };
  };
  'POST /companion/state': {
    body: { name: string; port: number; state: 'ready' | 'recording' | 'offline' | 'needs_repair' | 'pair_again' };
    result: { secret_version: number; server_time: string };
  };
  'GET /recordings': {
    query?: {
      cursor?: string;
      limit?: number;
      scope?: 'all' | 'own' | 'shared' | 'bin';
      tag?: string;
      order?: 'held' | 'added';
    };
    result: {
      items: {
        id: string;
        title: string;
        suggested_title: string | null;
        gist: string | null;
        status: 'recording' | 'queued' | 'processing' | 'ready' | 'failed';
        source: 'file' | 'live' | null;
        takes_audio: boolean;
        shared_microphone: boolean;
        created_at: string;
        held_at: string;
        date_source: 'modified' | 'name' | 'metadata' | 'user' | null;
        binned_at: string | null;
        tags: string[];
        owner: string;
        role: 'owner' | 'viewer' | 'editor';
        is_shared: boolean;
        is_text_only: boolean;
        is_transcript_imported: boolean;
        added_audio: 'uploading' | 'packing' | 'failed' | null;
        duplicate_of: string | null;
        duration: number | null;
        error: string | null;
        error_code: string | null;
        warning: string | null;
        is_other_language: boolean;
        is_improving: boolean;
        progress: { fraction: number | null; seconds_left: number | null } | null;
        file_name: string | null;
        file_size: number | null;
        has_audio: boolean;
        audio_type: 'audio/ogg' | 'audio/wav' | null;
        speakers: { id: number; name: string; person_id: string | null; is_suggested: boolean; talk_seconds: number }[];
        stated_speakers: number | null;
        is_count_doubtful: boolean;
        can_regroup: boolean;
        model: string | null;
        stated_language: string | null;
        language: string | null;
        revision: number;
      }[];
      next_cursor: string | null;
    };
  };
  'POST /recordings': {
    body: {
      folder?: string;
      modified_at?: string;
      time_zone?: string;
      shared_microphone?: boolean;
      id?: string;
      title?: string;
      file_name?: string;
      file_size?: number;
      file_digest?: string;
      if_duplicate?: 'import' | 'refuse';
      speakers?: number;
      language?: string;
    } | null;
    result:
      | {
          id: string;
          title: string;
          suggested_title: string | null;
          gist: string | null;
          status: 'recording' | 'queued' | 'processing' | 'ready' | 'failed';
          source: 'file' | 'live' | null;
          takes_audio: boolean;
          shared_microphone: boolean;
          created_at: string;
          held_at: string;
          date_source: 'modified' | 'name' | 'metadata' | 'user' | null;
          binned_at: string | null;
          tags: string[];
          owner: string;
          role: 'owner' | 'viewer' | 'editor';
          is_shared: boolean;
          is_text_only: boolean;
          is_transcript_imported: boolean;
          added_audio: 'uploading' | 'packing' | 'failed' | null;
          duplicate_of: string | null;
          duration: number | null;
          error: string | null;
          error_code: string | null;
          warning: string | null;
          is_other_language: boolean;
          is_improving: boolean;
          progress: { fraction: number | null; seconds_left: number | null } | null;
          file_name: string | null;
          file_size: number | null;
          has_audio: boolean;
          audio_type: 'audio/ogg' | 'audio/wav' | null;
          speakers: {
            id: number;
            name: string;
            person_id: string | null;
            is_suggested: boolean;
            talk_seconds: number;
          }[];
          stated_speakers: number | null;
          is_count_doubtful: boolean;
          can_regroup: boolean;
          model: string | null;
          stated_language: string | null;
          language: string | null;
          revision: number;
        }
      | { id: string };
  };
  'GET /recordings/{id}': {
    params: { id: string };
    result: {
      id: string;
      title: string;
      suggested_title: string | null;
      gist: string | null;
      status: 'recording' | 'queued' | 'processing' | 'ready' | 'failed';
      source: 'file' | 'live' | null;
      takes_audio: boolean;
      shared_microphone: boolean;
      created_at: string;
      held_at: string;
      date_source: 'modified' | 'name' | 'metadata' | 'user' | null;
      binned_at: string | null;
      tags: string[];
      owner: string;
      role: 'owner' | 'viewer' | 'editor';
      is_shared: boolean;
      is_text_only: boolean;
      is_transcript_imported: boolean;
      added_audio: 'uploading' | 'packing' | 'failed' | null;
      duplicate_of: string | null;
      duration: number | null;
      error: string | null;
      error_code: string | null;
      warning: string | null;
      is_other_language: boolean;
      is_improving: boolean;
      progress: { fraction: number | null; seconds_left: number | null } | null;
      file_name: string | null;
      file_size: number | null;
      has_audio: boolean;
      audio_type: 'audio/ogg' | 'audio/wav' | null;
      speakers: { id: number; name: string; person_id: string | null; is_suggested: boolean; talk_seconds: number }[];
      stated_speakers: number | null;
      is_count_doubtful: boolean;
      can_regroup: boolean;
      model: string | null;
      stated_language: string | null;
      language: string | null;
      revision: number;
    };
  };
  'PATCH /recordings/{id}': {
    params: { id: string };
    body: {
      title?: string;
      shared_microphone?: boolean;
      held_at?: string;
      tags?: string[];
      confirmed_speakers?: number;
      previous?: { title?: string; held_at?: string; tags?: string[] };
    };
    result: Routes['GET /recordings/{id}']['result'];
  };
  'DELETE /recordings/{id}': { params: { id: string }; result: { ok: true } };
  'POST /recordings/{id}/retry': { params: { id: string }; result: Routes['GET /recordings/{id}']['result'] };
  'PUT /recordings/{id}/tracks/{track}': {
    params: { id: string; track: 'file' | 'mic' | 'system' };
    query: { offset: string };
    result: { ok: true };
  };
  'GET /recordings/{id}/tracks/{track}': {
    params: { id: string; track: 'file' | 'mic' | 'system' };
    result: { ranges: { start: number; end: number }[] };
  };
  'POST /recordings/{id}/finish': {
    params: { id: string };
    body: {
      lengths: Partial<Record<'file' | 'mic' | 'system', number>>;
      starts?: Partial<Record<'mic' | 'system', number>>;
      allow_gaps?: boolean;
    };
    result: Routes['POST /recordings']['result'];
  };
  'POST /recordings/import': {
    query?: {
      folder?: string;
      modified_at?: string;
      time_zone?: string;
      encoding?: string;
      language?: string;
      if_duplicate?: 'import' | 'refuse';
    };
    result: Routes['GET /recordings/{id}']['result'];
  };
  'POST /recordings/{id}/audio': {
    params: { id: string };
    query?: { folder?: string; modified_at?: string; time_zone?: string };
    result: Routes['GET /recordings/{id}']['result'];
  };
  'GET /recordings/{id}/audio': { params: { id: string }; query?: { track?: 'mic' | 'system' } };
  'POST /recordings/{id}/transcript': {
    params: { id: string };
    query?: {
      folder?: string;
      modified_at?: string;
      time_zone?: string;
      encoding?: string;
      replace?: 'true' | 'false';
    };
    result: Routes['GET /recordings/{id}']['result'];
  };
  'GET /recordings/{id}/transcript': {
    params: { id: string };
    result: {
      duration: number;
      language?: string | null;
      warning?: string | null;
      segments: {
        speaker: string;
        speaker_id: number;
        start: number;
        end: number;
        text: string;
        words?: { start: number; end: number; text: string; is_doubtful?: boolean }[];
      }[];
      overlaps?: { speaker: string; speaker_id: number; start: number; end: number }[];
    };
  };
  'POST /recordings/sample': { result: Routes['GET /recordings/{id}']['result'] };
  'POST /recordings/lookup': {
    body: { file_name?: string; file_size?: number; file_digest: string };
    result: {
      recording: {
        id: string;
        title: string;
        suggested_title: string | null;
        gist: string | null;
        status: 'recording' | 'queued' | 'processing' | 'ready' | 'failed';
        source: 'file' | 'live' | null;
        takes_audio: boolean;
        shared_microphone: boolean;
        created_at: string;
        held_at: string;
        date_source: 'modified' | 'name' | 'metadata' | 'user' | null;
        binned_at: string | null;
        tags: string[];
        owner: string;
        role: 'owner' | 'viewer' | 'editor';
        is_shared: boolean;
        is_text_only: boolean;
        is_transcript_imported: boolean;
        added_audio: 'uploading' | 'packing' | 'failed' | null;
        duplicate_of: string | null;
        duration: number | null;
        error: string | null;
        error_code: string | null;
        warning: string | null;
        is_other_language: boolean;
        is_improving: boolean;
        progress: { fraction: number | null; seconds_left: number | null } | null;
        file_name: string | null;
        file_size: number | null;
        has_audio: boolean;
        audio_type: 'audio/ogg' | 'audio/wav' | null;
        speakers: { id: number; name: string; person_id: string | null; is_suggested: boolean; talk_seconds: number }[];
        stated_speakers: number | null;
        is_count_doubtful: boolean;
        can_regroup: boolean;
        model: string | null;
        stated_language: string | null;
        language: string | null;
        revision: number;
      } | null;
    };
  };
  'POST /recordings/{id}/added-audio': {
    params: { id: string };
    body: {
      folder?: string;
      modified_at?: string;
      time_zone?: string;
      file_name?: string;
      file_size?: number;
      file_digest?: string;
    } | null;
    result: Routes['GET /recordings/{id}']['result'];
  };
  'DELETE /recordings/{id}/added-audio': { params: { id: string }; result: Routes['GET /recordings/{id}']['result'] };
  'PATCH /recordings/{id}/speakers/{speaker_id}': {
    params: { id: string; speaker_id: number };
    body: { name: string | null; previous?: string };
    result: Routes['GET /recordings/{id}']['result'];
  };
  'POST /recordings/{id}/regroup': {
    params: { id: string };
    body: { speakers: number | null };
    result: Routes['GET /recordings/{id}']['result'];
  };
  'POST /recordings/{id}/reprocess': {
    params: { id: string };
    body: { speakers?: number | null; language?: string | null } | null;
    result: Routes['GET /recordings/{id}']['result'];
  };
  'GET /users/me/redo': { result: { count: number; is_dismissed: boolean } };
  'POST /users/me/redo': { result: { count: number } };
  'DELETE /users/me/redo': { result: { ok: true } };
  'GET /people': {
    result: {
      items: {
        id: string;
        name: string;
        meeting_count: number;
        talk_seconds: number;
        last_met_at: string;
        voice: 'known' | 'other_model' | 'none';
        relearning: 'under_way' | 'audio_gone' | 'failed' | null;
      }[];
    };
  };
  'GET /people/{id}': {
    params: { id: string };
    result: {
      id: string;
      name: string;
      meeting_count: number;
      talk_seconds: number;
      last_met_at: string;
      voice: 'known' | 'other_model' | 'none';
      relearning: 'under_way' | 'audio_gone' | 'failed' | null;
      meetings: {
        recording_id: string;
        title: string;
        held_at: string;
        talk_seconds: number;
        is_suggested: boolean;
        relearning: 'under_way' | 'audio_gone' | 'failed' | null;
      }[];
    };
  };
  'PATCH /people/{id}': { params: { id: string }; body: { name: string }; result: { ok: true } };
  'POST /people/{id}/merge': { params: { id: string }; body: { into: string }; result: { ok: true } };
  'DELETE /people/{id}/voice': { params: { id: string }; result: { ok: true } };
  'GET /endpoints/transcription': { result: { endpoint: { url: string; model: string; has_key: boolean } | null } };
  'PUT /endpoints/transcription': {
    body: { url: string; model: string; api_key?: string };
    result: { answer: string };
  };
  'DELETE /endpoints/transcription': { result: { ok: true } };
  'POST /endpoints/transcription/test': {
    body: { url: string; model: string; api_key?: string };
    result: { answer: string };
  };
  'GET /users/me/language': {
    result: { language: string | null; server_language: string | null; is_english_only: boolean };
  };
  'PUT /users/me/language': { body: { language: string | null }; result: Routes['GET /users/me/language']['result'] };
  'GET /model-plan': {
    query: { languages: string };
    result: {
      words: {
        id: string;
        name: string;
        is_active: boolean;
        kind: 'recogniser' | 'voice';
        download_bytes: number;
        speed: number | null;
        is_speed_estimated: boolean;
      };
      fallback: {
        id: string;
        name: string;
        is_active: boolean;
        kind: 'recogniser' | 'voice';
        download_bytes: number;
        speed: number | null;
        is_speed_estimated: boolean;
      } | null;
      voices: {
        id: string;
        name: string;
        is_active: boolean;
        kind: 'recogniser' | 'voice';
        download_bytes: number;
        speed: number | null;
        is_speed_estimated: boolean;
      };
    };
  };
  'GET /model-setup': {
    result: {
      is_offered: boolean;
      languages: string[];
      steps: {
        step: 'waiting' | 'downloading' | 'verifying' | 'unpacking' | 'testing';
        fraction: number;
        model_id: string;
        error: string | null;
        name: string;
        kind: 'recogniser' | 'voice';
        state: 'waiting' | 'running' | 'done' | 'failed';
      }[];
    };
  };
  'POST /model-setup': { body: { languages: string[] }; result: Routes['GET /model-setup']['result'] };
  'DELETE /model-setup': { result: { ok: true } };
  'GET /transcription': { result: { model: string; is_built_in: boolean; audio_sent_to: string | null } };
  'PUT /transcription/language': { body: { language: string | null }; result: { ok: true } };
  'GET /models': {
    result: {
      items: {
        id: string;
        kind: 'recogniser' | 'voice' | 'text';
        name: string;
        description: string;
        download_bytes: number | null;
        state: 'built-in' | 'available' | 'partly-downloaded' | 'installed';
        is_active: boolean;
      }[];
      text_models: {
        id: string;
        kind: 'recogniser' | 'voice' | 'text';
        name: string;
        description: string;
        download_bytes: number | null;
        state: 'built-in' | 'available' | 'partly-downloaded' | 'installed';
        is_active: boolean;
      }[];
      language: string | null;
      task: {
        step: 'waiting' | 'downloading' | 'verifying' | 'unpacking' | 'testing';
        fraction: number;
        model_id: string;
        error: string | null;
      } | null;
    };
  };
  'POST /models/{id}/install': {
    params: { id: string };
    result: {
      step: 'waiting' | 'downloading' | 'verifying' | 'unpacking' | 'testing';
      fraction: number;
      model_id: string;
      error: string | null;
    };
  };
  'DELETE /model-task': { result: { ok: true } };
  'DELETE /models/{id}': { params: { id: string }; result: { ok: true } };
  'GET /recordings/{id}/live-notes': {
    params: { id: string };
    result: { items: { at: number; text: string; id: string }[] };
  };
  'PUT /recordings/{id}/live-notes/{note_id}': {
    params: { id: string; note_id: string };
    body: { at: number; text: string };
    result: { at: number; text: string; id: string };
  };
  'DELETE /recordings/{id}/live-notes/{note_id}': { params: { id: string; note_id: string }; result: { ok: true } };
  'GET /search': {
    query?: {
      q?: string;
      person?: string;
      tag?: string;
      from?: string;
      to?: string;
      within?: 'all' | 'titles';
      by?: 'words' | 'meaning';
      offset?: number;
    };
    result: {
      items: {
        recording_id: string;
        title: string;
        created_at: string;
        held_at: string;
        segment_id: number | null;
        speaker: string | null;
        speaker_id: number | null;
        start: number;
        text: string;
        highlights: { start: number; end: number }[];
      }[];
      next_offset: number | null;
    };
  };
  'GET /glossary': { result: { items: { id: string; term: string; misheard: string[] }[] } };
  'POST /glossary': {
    body: { term: string; misheard?: string[] };
    result: { id: string; term: string; misheard: string[] };
  };
  'PUT /glossary/{id}': {
    params: { id: string };
    body: { term: string; misheard?: string[] };
    result: { id: string; term: string; misheard: string[] };
  };
  'DELETE /glossary/{id}': { params: { id: string }; result: { ok: true } };
  'POST /recordings/{id}/corrections': {
    params: { id: string };
    body: {
      edits: {
        before: { speaker_id: number; start: number; end: number; text: string }[];
        after: {
          speaker_id: number;
          start: number;
          end: number;
          text: string;
          restore?: {
            track:
              | 'mic'
              | 'system'
              | 'party-0'
              | 'party-1'
              | 'party-2'
              | 'party-3'
              | 'party-4'
              | 'party-5'
              | 'party-6'
              | 'party-7'
              | 'party-8'
              | 'party-9'
              | 'party-10'
              | 'party-11'
              | 'party-12'
              | 'party-13'
              | 'party-14'
              | 'party-15'
              | null;
            is_corrected: boolean;
            is_reassigned: boolean;
            rank: number;
            word_times?: string | null;
          };
        }[];
      }[];
      new_speakers?: {
        id: number;
        name: string;
        restore?: { is_person: boolean; is_suggested: boolean; is_enrolled: boolean };
      }[];
      stated_speakers?: number | null;
    };
    result: {
      revision: number;
      undo: {
        edits: {
          before: { speaker_id: number; start: number; end: number; text: string }[];
          after: {
            speaker_id: number;
            start: number;
            end: number;
            text: string;
            restore?: {
              track:
                | 'mic'
                | 'system'
                | 'party-0'
                | 'party-1'
                | 'party-2'
                | 'party-3'
                | 'party-4'
                | 'party-5'
                | 'party-6'
                | 'party-7'
                | 'party-8'
                | 'party-9'
                | 'party-10'
                | 'party-11'
                | 'party-12'
                | 'party-13'
                | 'party-14'
                | 'party-15'
                | null;
              is_corrected: boolean;
              is_reassigned: boolean;
              rank: number;
              word_times?: string | null;
            };
          }[];
        }[];
        new_speakers?: {
          id: number;
          name: string;
          restore?: { is_person: boolean; is_suggested: boolean; is_enrolled: boolean };
        }[];
        stated_speakers?: number | null;
      };
    };
  };
  'GET /endpoints/chat': { result: { endpoint: { url: string; model: string; has_key: boolean } | null } };
  'PUT /endpoints/chat': { body: { url: string; model: string; api_key?: string }; result: { answer: string } };
  'DELETE /endpoints/chat': { result: { ok: true } };
  'POST /endpoints/chat/test': { body: { url: string; model: string; api_key?: string }; result: { answer: string } };
  'POST /endpoints/chat/find': {
    body: { ports: number[] };
    result: { items: { name: string | null; url: string; models: string[] }[] };
  };
  'POST /endpoints/chat/models': { body: { url: string; api_key?: string }; result: { models: string[] } };
  'GET /chat': { result: { model: string | null; text_sent_to: string | null } };
  'GET /note-templates': { result: { items: { id: string; name: string; guidance: string; is_built_in: boolean }[] } };
  'POST /note-templates': {
    body: { name: string; guidance: string };
    result: { id: string; name: string; guidance: string; is_built_in: boolean };
  };
  'PUT /note-templates/{id}': {
    params: { id: string };
    body: { name: string; guidance: string };
    result: { id: string; name: string; guidance: string; is_built_in: boolean };
  };
  'DELETE /note-templates/{id}': { params: { id: string }; result: { ok: true } };
  'GET /users/me/note-style': { result: { template_id: string; language: string | null } };
  'PATCH /users/me/note-style': {
    body: { template_id?: string; language?: string | null };
    result: { template_id: string; language: string | null };
  };
  'GET /recordings/{id}/notes': {
    params: { id: string };
    result: {
      status: 'none' | 'writing' | 'ready';
      model: string | null;
      is_stale: boolean;
      error: string | null;
      lines: {
        id: string;
        kind: 'summary' | 'decision' | 'action';
        text: string;
        start: number;
        owner: string | null;
        due: string | null;
        is_done: boolean;
        origin: 'picked' | 'model' | 'user';
        version: number;
        is_unsupported: boolean;
      }[];
      suggestions: {
        id: string;
        kind: 'summary' | 'decision' | 'action';
        text: string;
        start: number;
        owner: string | null;
        due: string | null;
        is_done: boolean;
        origin: 'picked' | 'model' | 'user';
        version: number;
        is_unsupported: boolean;
      }[];
      chapters: { start: number; title: string }[];
      follow_up: string | null;
      style: { template_id: string; language: string | null };
    };
  };
  'POST /recordings/{id}/notes': {
    params: { id: string };
    body: { use_model?: boolean; template_id?: string; language?: string | null } | null;
    result: Routes['GET /recordings/{id}/notes']['result'];
  };
  'POST /recordings/{id}/notes/lines': {
    params: { id: string };
    body: {
      text: string;
      start: number;
      owner?: string | null;
      due?: string | null;
      is_done?: boolean;
      kind: 'summary' | 'decision' | 'action';
    };
    result: Routes['GET /recordings/{id}/notes']['result'];
  };
  'PATCH /recordings/{id}/notes/lines/{line_id}': {
    params: { id: string; line_id: string };
    body: {
      text?: string;
      start?: number;
      owner?: string | null;
      due?: string | null;
      is_done?: boolean;
      version: number;
    };
    result: Routes['GET /recordings/{id}/notes']['result'];
  };
  'DELETE /recordings/{id}/notes/lines/{line_id}': {
    params: { id: string; line_id: string };
    query: { version: number };
    result: Routes['GET /recordings/{id}/notes']['result'];
  };
  'PUT /recordings/{id}/notes/suggestions/{line_id}': {
    params: { id: string; line_id: string };
    body: { state: 'accepted' | 'dismissed' | 'open' };
    result: Routes['GET /recordings/{id}/notes']['result'];
  };
  'GET /actions': {
    query?: { state?: 'open' | 'done'; limit?: number; offset?: number };
    result: {
      items: {
        id: string;
        kind: 'summary' | 'decision' | 'action';
        text: string;
        start: number;
        owner: string | null;
        due: string | null;
        is_done: boolean;
        origin: 'picked' | 'model' | 'user';
        version: number;
        is_unsupported: boolean;
        recording_id: string;
        title: string;
        held_at: string;
        can_edit: boolean;
      }[];
      next_offset: number | null;
    };
  };
  'POST /recordings/{id}/ask': {
    params: { id: string };
    body: {
      use_model?: boolean;
      question: string;
      earlier?: { question: string; answer?: string }[];
      time_zone?: string;
      stream?: boolean;
    };
    result: {
      model: string | null;
      statements: { text: string; sources: number[] }[];
      sources: { recording_id: string; title: string; held_at: string; speaker: string; start: number; text: string }[];
      is_doubtful?: boolean;
    };
  };
  'POST /ask': {
    body: Routes['POST /recordings/{id}/ask']['body'];
    result: Routes['POST /recordings/{id}/ask']['result'];
  };
  'GET /recordings/{id}/export': {
    params: { id: string };
    query?: {
      format?: 'txt' | 'md' | 'srt' | 'vtt' | 'json' | 'rttm' | 'docx';
      notes?: 'true' | 'false';
      chapters?: 'true' | 'false';
      time_zone?: string;
    };
    result: {
      duration: number;
      language?: string | null;
      warning?: string | null;
      segments: {
        speaker: string;
        speaker_id: number;
        start: number;
        end: number;
        text: string;
        words?: { start: number; end: number; text: string; is_doubtful?: boolean }[];
      }[];
      overlaps?: { speaker: string; speaker_id: number; start: number; end: number }[];
      notes?: {
        id: string;
        kind: 'summary' | 'decision' | 'action';
        text: string;
        start: number;
        owner: string | null;
        due: string | null;
        is_done: boolean;
      }[];
    };
  };
  'GET /users/me/export': { query?: { audio?: 'true' | 'false' } };
  'GET /recordings/{id}/shares': {
    params: { id: string };
    result: { items: { user_id: string; username: string; role: 'viewer' | 'editor' }[] };
  };
  'POST /recordings/{id}/shares': {
    params: { id: string };
    body: { username: string; role: 'viewer' | 'editor' };
    result: Routes['GET /recordings/{id}/shares']['result'];
  };
  'DELETE /recordings/{id}/shares/{user_id}': {
    params: { id: string; user_id: string };
    result: Routes['GET /recordings/{id}/shares']['result'];
  };
  'DELETE /users/me/shares/{id}': { params: { id: string }; result: { ok: true } };
  'GET /tags': { result: { items: { tag: string; count: number }[] } };
  'POST /recordings/{id}/bin': { params: { id: string }; result: Routes['GET /recordings/{id}']['result'] };
  'POST /recordings/{id}/restore': { params: { id: string }; result: Routes['GET /recordings/{id}']['result'] };
  'DELETE /bin': { result: { ok: true } };
  'GET /users/me/audio-rule': { result: { days: number | null } };
  'PUT /users/me/audio-rule': { body: { days: number | null }; result: { days: number | null } };
  'GET /events': Record<never, never>;
}

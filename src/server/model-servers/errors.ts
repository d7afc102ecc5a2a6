import { z } from 'zod';
import type { EndpointKind } from '../../protocol/endpoints.ts';
import { toOneLine } from '../../protocol/text.ts';
import { errorCode, errorMessage } from '../../system-errors.ts';

const MAX_QUOTE_LENGTH = 300;

interface Details {
  status?: number;
  /** Whether the same request may succeed later. */
  mayPass?: boolean;
  /** How long the service asked us to wait. */
  waitMs?: number;
}

/** Its message goes on from "The service", and never holds the key. */
export class EndpointError extends Error {
  readonly status: number | undefined;
  readonly mayPass: boolean;
  readonly waitMs: number | undefined;

  constructor(predicate: string, { status, mayPass = false, waitMs }: Details = {}) {
    super(predicate);
    this.status = status;
    this.mayPass = mayPass;
    this.waitMs = waitMs;
  }

  describe(kind: EndpointKind, url: string): string {
    return `The ${kind} service at ${new URL(url).host} ${this.message.replace(/\.$/, '')}.`;
  }
}

export class LoadingError extends EndpointError {}

/** Gemini says here how long to wait, and which limit was met. */
const detailsSchema = z.array(
  z.object({
    retryDelay: z.string().optional(),
    violations: z.array(z.object({ quotaId: z.string().optional() })).optional(),
  }),
);

interface ErrorBody {
  message: string;
  code?: unknown;
  details?: z.infer<typeof detailsSchema>;
}

const openAiErrorSchema = z
  .object({ error: z.object({ message: z.string(), code: z.unknown().optional(), details: detailsSchema.catch([]) }) })
  .transform(({ error }) => error);

/** OpenAI's error body, and the others that compatible servers use. */
const errorBodySchema: z.ZodType<ErrorBody> = z.union([
  openAiErrorSchema,
  z.tuple([openAiErrorSchema], z.unknown()).transform(([error]) => error),
  z.object({ detail: openAiErrorSchema }).transform(({ detail }) => detail),
  z.object({ error: z.string() }).transform(({ error }) => ({ message: error })),
  z.object({ detail: z.string() }).transform(({ detail }) => ({ message: detail })),
]);

/** As Groq and OpenAI put it. Their `Retry-After` may be short, but then frees only one more request. */
const DAILY_LIMIT = /\bon (requests|tokens|seconds of audio) per day\b/;
/** As llama.cpp and Ollama put it. */
const LOADING = /\bloading model\b/i;
/** As undici puts it. */
const PROXY_REFUSAL = /^Proxy (?:response|Authentication Required) \((\d+)\)/;

/** `Retry-After` holds seconds or a date. */
function waitOf(retryAfter: unknown): number | undefined {
  if (typeof retryAfter !== 'string') return undefined;
  const waitMs = /^[\d.]+$/.test(retryAfter) ? Number(retryAfter) * 1000 : Date.parse(retryAfter) - Date.now();
  return Number.isNaN(waitMs) ? undefined : Math.max(0, waitMs);
}

function meaningOf(status: number): string {
  if (status < 400) return 'redirects elsewhere, which is not followed. An admin must enter its final address';
  if (status === 401) return 'did not accept the API key';
  if (status === 403) return 'denied access with this API key';
  if (status === 404)
    return 'has no such address or model. The address usually ends in /v1, or with Azure in ?api-version=…';
  if (status === 413) return 'refused the request as too large';
  if (status === 429) return 'is limiting the rate of requests';
  return status >= 500 ? 'failed' : 'refused the request';
}

function quoteOf(message: string, key: string): string {
  return toOneLine(key ? message.replaceAll(key, '[key]') : message).slice(0, MAX_QUOTE_LENGTH);
}

export function filtered(): EndpointError {
  return new EndpointError('withheld its answer because of its content filter, which is set at the service');
}

export function refusalOf(status: number, retryAfter: unknown, body: unknown, key: string): EndpointError {
  const { message = '', code, details = [] } = errorBodySchema.safeParse(body).data ?? {};
  if (code === 'insufficient_quota') return new EndpointError('says that the quota is used up', { status });
  if (code === 'content_filter') return filtered();
  const unit = DAILY_LIMIT.exec(message)?.[1];
  if (unit) return new EndpointError(`says that the daily limit of ${unit} is reached. Try again tomorrow`, { status });
  if (details.some(({ violations }) => violations?.some(({ quotaId }) => quotaId?.includes('PerDay')))) {
    return new EndpointError('says that the daily limit is reached. Try again tomorrow', { status });
  }
  if (status === 503 && LOADING.test(message)) {
    return new LoadingError('is still loading its model', { status, mayPass: true });
  }
  const retryDelay = details.find((detail) => detail.retryDelay)?.retryDelay?.replace(/s$/, '');
  // What a service says of a key tends to quote a part of it.
  const isQuotable = status !== 401 && status !== 403;
  const quote = isQuotable && quoteOf(message, key);
  return new EndpointError(`${meaningOf(status)} (status ${status})${quote ? `: ${quote}` : ''}`, {
    status,
    mayPass: [408, 409, 429].includes(status) || status >= 500,
    waitMs: waitOf(retryAfter ?? retryDelay),
  });
}

export function unreachable(error: unknown, followsProxy: boolean): EndpointError {
  const code = errorCode(error) ?? '';
  if (code === 'UND_ERR_RES_EXCEEDED_MAX_SIZE') return new EndpointError('gave an answer that is too large');
  if (/CERT|SIGNATURE/.test(code)) {
    return new EndpointError(
      `has a certificate that is not trusted (${code}). NODE_EXTRA_CA_CERTS can name its issuer`,
    );
  }
  const status = Number(PROXY_REFUSAL.exec(errorMessage(error))?.[1]);
  if (status) {
    return new EndpointError(`cannot be reached: the proxy answered with status ${status}`, { mayPass: status >= 500 });
  }
  const hint = followsProxy ? '. Check the proxy in HTTPS_PROXY or HTTP_PROXY, and NO_PROXY' : '';
  return new EndpointError(`cannot be reached (${code || errorMessage(error)})${hint}`, { mayPass: true });
}

export function notOpenAi(): EndpointError {
  return new EndpointError('gave an answer that is not in the OpenAI format');
}

/** What a service said of its failure, fit to be shown. Empty if it said nothing. */
export function reasonIn(body: unknown, key: string): string {
  return quoteOf(errorBodySchema.safeParse(body).data?.message ?? '', key);
}

/** whisper.cpp reports some failures with status 200. */
export function unexpectedAnswer(body: unknown, key: string): EndpointError {
  const reason = reasonIn(body, key);
  return reason ? new EndpointError(`failed: ${reason}`) : notOpenAi();
}

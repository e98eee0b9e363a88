import type { Call, Outcome } from '../lib/features/refresh-worker/protocol';

/** The report of a violation may follow the failure that it explains. */
const REPORT_DELAY_MS = 50;

/** Makes one call, and reads all of its answer. */
export async function fetchCall({ url, ...init }: Call, limitMs: number): Promise<Outcome> {
  let forbidden = false;
  const noteViolation = (event: Event) => {
    const { disposition, blockedURI } = event as SecurityPolicyViolationEvent;
    forbidden ||= disposition === 'enforce' && url.startsWith(blockedURI);
  };
  addEventListener('securitypolicyviolation', noteViolation);
  try {
    const signal = AbortSignal.timeout(limitMs);
    const response = await fetch(url, { ...init, cache: 'no-store', signal });
    const receivedAt = Date.now();
    const { status, statusText } = response;
    const body = new Uint8Array(await response.arrayBuffer());
    const headers = [...response.headers];
    const answer = { url: response.url, status, statusText, headers, body, receivedAt };
    return { type: 'answered', answer };
  } catch {
    await new Promise((resolve) => setTimeout(resolve, REPORT_DELAY_MS));
    return { type: forbidden ? 'forbidden' : 'failed' };
  } finally {
    removeEventListener('securitypolicyviolation', noteViolation);
  }
}

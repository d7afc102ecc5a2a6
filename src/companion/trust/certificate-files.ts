import { createHash, createPrivateKey, X509Certificate } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { makePrivateFolder, replacePrivateFile } from '../../durable-files.ts';
import { issueInChild } from './issue-in-child.ts';

export interface UsableCertificate {
  cert: string;
  key: string;
  ca: X509Certificate;
  caPath: string;
  certPath: string;
  expiresAt: number;
}

/** The three PEM files in `tls/`. */
export class CertificateFiles {
  /** The same for every CA of this folder, so that old trust entries are found even when the files are gone. */
  readonly caName: string;
  readonly #folder: string;
  readonly #paths: Record<'ca' | 'cert' | 'key', string>;

  constructor(companionFolder: string) {
    const folder = resolve(companionFolder, 'tls');
    this.#folder = folder;
    this.#paths = { ca: join(folder, 'ca.pem'), cert: join(folder, 'cert.pem'), key: join(folder, 'key.pem') };
    this.caName = `Subrosa Companion ${createHash('sha256').update(folder).digest('hex').slice(0, 8)}`;
  }

  exist(): boolean {
    return Object.values(this.#paths).some((path) => existsSync(path));
  }

  read(): UsableCertificate | { fault: string } {
    if (!this.exist()) return { fault: 'The local certificate is missing.' };
    try {
      return this.#check();
    } catch {
      return { fault: 'The local certificate is damaged.' };
    }
  }

  async replace(): Promise<void> {
    const pems = await issueInChild(this.caName);
    await makePrivateFolder(this.#folder);
    for (const part of ['key', 'cert', 'ca'] as const) await replacePrivateFile(this.#paths[part], pems[part]);
  }

  remove(): Promise<void> {
    return rm(this.#folder, { recursive: true, force: true });
  }

  #check(): UsableCertificate | { fault: string } {
    const { ca: caPath, cert: certPath, key: keyPath } = this.#paths;
    const [cert, key] = [readFileSync(certPath, 'utf8'), readFileSync(keyPath, 'utf8')];
    const [leaf, ca] = [new X509Certificate(cert), new X509Certificate(readFileSync(caPath))];
    const isOurCa = ca.subject === `CN=${this.caName}` && ca.verify(ca.publicKey);
    if (!isOurCa || !leaf.verify(ca.publicKey) || !leaf.checkPrivateKey(createPrivateKey(key))) {
      return { fault: 'The local certificate is damaged: its files do not belong together, or were moved here.' };
    }
    const expiresAt = Date.parse(leaf.validTo);
    if (Date.now() > expiresAt) return { fault: 'The local certificate has expired.' };
    if (Date.now() < Date.parse(leaf.validFrom)) return { fault: 'The local certificate is dated in the future.' };
    return { cert, key, ca, caPath, certPath, expiresAt };
  }
}

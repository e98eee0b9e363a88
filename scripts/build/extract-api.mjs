import { join } from 'node:path';
import {
  ConsoleMessageId,
  Extractor,
  ExtractorConfig,
  ExtractorLogLevel,
} from '@microsoft/api-extractor';
import { root } from '../npm.mjs';

const { Error: fail, None: ignore } = ExtractorLogLevel;

/**
 * Runs API Extractor on one declaration file, and throws if it finds a fault.
 * @param {string} entry
 * @param {Partial<import('@microsoft/api-extractor').IConfigFile>} outputs
 * @param {boolean} [overwriteReport] without it, a report that has changed is shown as a diff
 */
export function extractApi(entry, outputs, overwriteReport = false) {
  const compilerOptions = {
    strict: true,
    skipLibCheck: true,
    target: 'ES2022',
    module: 'preserve',
    types: [],
  };
  const config = ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: join(root, 'package.json'),
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath: entry,
      newlineKind: 'lf',
      compiler: { overrideTsconfig: { compilerOptions, files: [entry] } },
      messages: {
        compilerMessageReporting: { default: { logLevel: fail } },
        extractorMessageReporting: {
          default: { logLevel: fail },
          'ae-missing-release-tag': { logLevel: ignore },
          'ae-undocumented': { logLevel: ignore },
          // A type need not have a public name. The reports show such types in full.
          'ae-forgotten-export': { logLevel: ignore },
        },
      },
      ...outputs,
    },
  });
  const result = Extractor.invoke(config, {
    localBuild: overwriteReport,
    printApiReportDiff: true,
    messageCallback: (message) => {
      const isShown =
        message.logLevel === fail || message.messageId === ConsoleMessageId.ApiReportDiff;
      message.handled = !isShown;
    },
  });
  if (result.errorCount)
    throw new Error(`The declarations in ${entry} have the faults listed above.`);
  return result;
}

/** Writes all that `entry` declares as one file, which then resolves under every module setting. */
export const bundleTypes = (/** @type {string} */ entry, /** @type {string} */ outFile) =>
  extractApi(entry, { dtsRollup: { enabled: true, untrimmedFilePath: outFile } });

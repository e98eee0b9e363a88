// Brings dist up to date. Name parts to build only those: `npm run build -- lib`.
import { buildParts } from './parts.mjs';

const named = process.argv.slice(2);
try {
  await buildParts(named.length ? named : undefined);
  console.log(`${named.length ? `dist/${named.join(', dist/')}` : 'dist'}: up to date`);
} catch (error) {
  console.error(/** @type {Error} */ (error).message);
  process.exitCode = 1;
}

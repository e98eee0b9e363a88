// npm runs this after an install here, before it packs, and when it installs from a git URL.
import { npm } from '../npm.mjs';

if (!process.env['NGX_JWT_SESSION_SKIP_BUILD'] && !npm(['run', 'build'])) process.exit(1);

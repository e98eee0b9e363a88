import { API_URL } from '../api/api-url';

/** The mock API's sample accounts. */
export const DEMO_USERNAMES = ['demo', 'other', 'moderator', 'admin', 'mfa'];
export const DEMO_PASSWORD = 'Try-it-out-1';

/** Stands in for the authenticator app of the account `mfa`. */
export const DEMO_CODE_URL = `${API_URL}/_mock/mfa`;

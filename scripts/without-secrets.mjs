const SECRET_SETTINGS = /^(FIRST_RUN_PASSWORD|SECRET_KEY|(NEW_)?DATA_ENCRYPTION_KEY|DATABASE_URL|SUBROSA_.*)$/i;

/**
 * The environment for npm and the build, which need the user's proxy and compiler settings but none of ours (B5).
 * @returns {NodeJS.ProcessEnv}
 */
export function withoutSecrets() {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !SECRET_SETTINGS.test(name)));
}

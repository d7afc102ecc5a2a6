// Runs before each test file of the `postgres` project.
import { inject } from 'vitest';

process.env.SUBROSA_TEST_STORES = JSON.stringify(inject('stores'));

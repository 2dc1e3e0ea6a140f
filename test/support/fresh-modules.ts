import { vi } from 'vitest';

// Test files share a process, and with it the loaded compiler, but none of this project's modules.
vi.resetModules();

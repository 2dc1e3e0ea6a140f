import apollo from 'apollo-rxbus/vite';
import { defineConfig } from 'vite';

export default defineConfig({
  plugins: [apollo()],
  // Only for the inspector, which names each handler by its class.
  build: { rolldownOptions: { output: { keepNames: true } } },
});

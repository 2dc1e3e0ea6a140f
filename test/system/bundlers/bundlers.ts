import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import esbuildPlugin from 'apollo-rxbus/esbuild';
import rollupPlugin from 'apollo-rxbus/rollup';
import vitePlugin, { type PluginOptions } from 'apollo-rxbus/vite';
import webpackPlugin from 'apollo-rxbus/webpack';
import * as esbuild from 'esbuild';
import * as rollup from 'rollup';
import * as vite from 'vite';
import { onTestFinished } from 'vitest';
import webpack from 'webpack';
import type { App } from './app.js';

// Each bundler builds src/main.ts to a minified dist/main.js for Node, with source maps.

/** `watch` calls back after each build, with its errors as text. */
interface Bundler {
  build(app: App, options?: PluginOptions): Promise<unknown>;
  watch(app: App, onBuild: (errors: string) => void): Promise<void> | void;
}

export function viteConfig(app: App, plugins: vite.PluginOption, build = {}): vite.InlineConfig {
  return {
    root: app.root,
    configFile: false,
    logLevel: 'silent',
    plugins: [plugins],
    build: { ssr: 'src/main.ts', minify: true, sourcemap: true, ...build },
  };
}

/** Rollup knows neither TypeScript nor `.js` for `.ts`. */
export function typescriptForRollup(app: App): rollup.Plugin {
  return {
    name: 'strip-types',
    resolveId(source, importer) {
      if (!importer || source[0] !== '.') return;
      const file = join(dirname(importer), source);
      return [file, file.replace(/js$/, 'ts'), file.replace(/js$/, 'tsx')].find(existsSync);
    },
    transform: (code, sourcefile) =>
      esbuild.transform(code, {
        loader: 'ts',
        target: 'es2022',
        minify: true,
        sourcemap: true,
        sourcefile,
        tsconfigRaw: app.read('tsconfig.json'),
      }),
  };
}

export function rollupConfig(app: App, options?: PluginOptions) {
  return {
    input: app.path('src/main.ts'),
    external: ['apollo-rxbus'],
    onwarn: () => {},
    plugins: [rollupPlugin({ project: app.root, ...options }), typescriptForRollup(app)],
    output: { dir: app.path('dist'), sourcemap: true },
  };
}

export function esbuildConfig(app: App, options?: PluginOptions) {
  return {
    absWorkingDir: app.root,
    entryPoints: ['src/main.ts'],
    outdir: 'dist',
    format: 'esm',
    packages: 'external',
    bundle: true,
    splitting: true,
    minify: true,
    sourcemap: true,
    target: 'es2022',
    logLevel: 'silent',
    plugins: [esbuildPlugin(options)],
  } satisfies esbuild.BuildOptions;
}

export function webpackConfig(app: App, options?: PluginOptions): webpack.Configuration {
  app.write({ 'dist/package.json': '{ "type": "commonjs" }' });
  return {
    context: app.root,
    mode: 'production',
    target: 'node',
    devtool: 'source-map',
    entry: './src/main.ts',
    output: {
      path: app.path('dist'),
      module: false,
      chunkFormat: 'commonjs',
      chunkLoading: 'require',
      filename: '[name].js',
    },
    externals: { 'apollo-rxbus': 'commonjs apollo-rxbus', rxjs: 'commonjs rxjs' },
    resolve: { extensionAlias: { '.js': ['.ts', '.js'] } },
    module: {
      rules: [{ test: /\.[cm]?ts$/, loader: join(import.meta.dirname, 'strip-types-loader.js') }],
    },
    plugins: [webpackPlugin(options)],
  };
}

const errorsOf = (error: Error | null, stats?: webpack.Stats) =>
  error?.message ?? stats!.compilation.errors.map(({ message }) => message).join('\n');

function follow(watcher: rollup.RollupWatcher, onBuild: (errors: string) => void) {
  onTestFinished(() => watcher.close());
  watcher.on('event', async (event) => {
    if (event.code === 'ERROR') onBuild(event.error.message);
    if (event.code !== 'BUNDLE_END') return;
    await event.result.close();
    onBuild('');
  });
}

export const bundlers: Record<string, Bundler> = {
  vite: {
    build: (app, options) => vite.build(viteConfig(app, vitePlugin(options))),
    async watch(app, onBuild) {
      follow((await vite.build(viteConfig(app, vitePlugin(), { watch: {} }))) as any, onBuild);
    },
  },
  rollup: {
    async build(app, options) {
      const config = rollupConfig(app, options);
      await (await rollup.rollup(config)).write(config.output);
    },
    watch: (app, onBuild) => follow(rollup.watch(rollupConfig(app)), onBuild),
  },
  esbuild: {
    build: (app, options) => esbuild.build(esbuildConfig(app, options)),
    async watch(app, onBuild) {
      const config = esbuildConfig(app);
      config.plugins.push({
        name: 'observer',
        setup: (build) =>
          build.onEnd(({ errors }) => onBuild(errors.map((it) => it.text).join('\n'))),
      });
      const context = await esbuild.context(config);
      onTestFinished(() => context.dispose());
      await context.watch();
    },
  },
  webpack: {
    build: (app, options) =>
      new Promise<void>((resolve, reject) => {
        webpack(webpackConfig(app, options), (error, stats) => {
          const errors = errorsOf(error, stats);
          if (errors) reject(new Error(errors));
          else resolve();
        });
      }),
    watch(app, onBuild) {
      const compiler = webpack({ ...webpackConfig(app), mode: 'development' });
      const watching = compiler.watch({}, (error, stats) => onBuild(errorsOf(error, stats)));
      onTestFinished(() => new Promise<void>((resolve) => watching!.close(() => resolve())));
    },
  },
};

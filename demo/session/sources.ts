// The list of files, the model of each source that has been shown, and which source is on each side.

import { action, computed, effect, signal, untracked } from '@preact/signals-core';
import type { ChromaSiting } from '../../src/types.js';
import { sceneSource } from '../sources/scene.js';
import { captureSource } from '../sources/served.js';
import type { Source, SourceEntry } from '../sources/source.js';
import { inheritSettings, PREFERENCE_NAMES } from '../state/carry-over.js';
import type { Choices } from '../state/choices.js';
import { EMPTY_LINK, type SourceKind } from '../state/link.js';
import { omit, pick, withoutMalformed } from '../state/setting-strings.js';
import { withReadonlySignals } from './signals.js';
import { createSourceModel, type SourceModel } from './source-model.js';

const CAPTURE: SourceEntry = { name: 'Driver capture', served: false, open: captureSource };

const { compare: compareNames } = new Intl.Collator('en', { numeric: true });

export type Sources = ReturnType<typeof createSources>;

export function createSources() {
  const served = signal<readonly SourceEntry[]>([]);
  const local = signal<readonly SourceEntry[]>([]);
  const trueSiting = signal(EMPTY_LINK.trueSiting);
  /** The command's sources come first, followed by the files that the user dropped or chose. */
  const files = computed(() => [...served.value, ...local.value]);
  const entryNamed = (name: string | undefined) => files.value.find((entry) => entry.name === name);

  /** Each source's model, in the order in which the sources were last shown on the left. */
  const models = new Map<string, SourceModel>();
  const keyOf = (kind: SourceKind, name: string | undefined) => (kind === 'file' ? `file:${name ?? ''}` : kind);

  function entrySignal(kind: SourceKind, name: string | undefined) {
    let last: SourceEntry | undefined;
    return computed((): SourceEntry | undefined => {
      if (kind === 'capture') return CAPTURE;
      if (kind === 'file') {
        // A served file that disappears keeps its entry, which says that it is gone and notices when it is back.
        last = entryNamed(name) ?? last;
        return last;
      }
      const siting = trueSiting.value;
      return { name: 'Test scene', served: false, open: async () => sceneSource(siting) };
    });
  }

  /**
   * Returns what carries over to a source when it first opens: the user's drawing preferences from the previous source,
   * and the other settings from the most recent file of the same length, which is probably of the same series.
   */
  function carryOver(model: SourceModel, { file }: Source): Choices['carried'] {
    const earlier = [...models.values()].filter((other) => other !== model && other.source.peek());
    const previous = earlier.at(-1);
    const similar = earlier.findLast(
      (other) => other.kind === 'file' && other.source.peek()?.file?.size === file?.size,
    );
    const inherited =
      similar && file && model.kind === 'file'
        ? omit(inheritSettings(similar.changes.peek(), similar.source.peek()?.file, file), PREFERENCE_NAMES)
        : {};
    const settings = withoutMalformed({
      ...inherited,
      ...(previous && pick(previous.changes.peek(), PREFERENCE_NAMES)),
    });
    const from = (Object.keys(inherited).length > 0 ? similar : previous)?.source.peek()?.name;
    return from !== undefined && Object.keys(settings).length > 0 ? { from, settings } : undefined;
  }

  const createModel = (kind: SourceKind, name: string | undefined): SourceModel => {
    const model = createSourceModel(kind, name, entrySignal(kind, name), (source) => carryOver(model, source));
    return model;
  };
  function modelFor(kind: SourceKind, name?: string): SourceModel {
    const key = keyOf(kind, name);
    const model = models.get(key) ?? createModel(kind, kind === 'file' ? name : undefined);
    models.set(key, model);
    return model;
  }
  function markAsLatest(model: SourceModel): void {
    models.delete(keyOf(model.kind, model.name));
    models.set(keyOf(model.kind, model.name), model);
  }

  // The viewer starts with no file, so that nothing is opened before the link has been read.
  const left = signal(modelFor('file'));
  /** The file on the right side. When undefined, a right side shows the left side's bytes. */
  const right = signal<SourceModel>();
  /** The name of the file that was last on the left. */
  const lastFile = signal<string>();

  const closers = new Map<SourceModel, () => void>();
  effect(() => {
    const shown = new Set([left.value, right.value ?? left.value]);
    untracked(() => {
      for (const [model, close] of closers) {
        if (shown.has(model)) continue;
        close();
        closers.delete(model);
      }
      for (const model of shown) if (!closers.has(model)) closers.set(model, model.open());
    });
  });

  /** Shows a source on the left. With `'file'` and no name, the left side waits for the next file to be added. */
  const select = action((kind: SourceKind, name?: string) => {
    left.value = modelFor(kind, name);
    markAsLatest(left.value);
    if (kind === 'file') lastFile.value = name;
  });

  /** Replaces a missing file with the file `name`, and keeps the settings that were made for the missing file. */
  function adopt(name: string): void {
    const placeholder = left.peek();
    modelFor('file', name).load(placeholder.choices.peek());
    if (placeholder.name !== name) models.delete(keyOf('file', placeholder.name));
    select('file', name);
  }

  return withReadonlySignals({
    files,
    left,
    right,
    lastFile,
    trueSiting,
    select,
    /** Whether the left side is waiting for a file that is not in the list. */
    isWaitingForFile: computed(() => !left.value.entry.value),

    selectRight(name: string | undefined): void {
      right.value = name === undefined ? undefined : modelFor('file', name);
      markAsLatest(left.peek());
    },

    setTrueSiting(siting: ChromaSiting): void {
      trueSiting.value = siting;
    },

    setServed: action((entries: readonly SourceEntry[]) => {
      served.value = entries;
      const { kind, name } = left.value;
      if (kind === 'file' && name === undefined && entries[0]) adopt(entries[0].name);
    }),

    /** Forgets the choices for every source that the command served. The caller must select a source afterwards. */
    forgetServed(): void {
      for (const [key, model] of models) if (model.entry.peek()?.served) models.delete(key);
    },

    /**
     * Adds files from the user's computer, and returns their names in the list. A file replaces an earlier one with the
     * same name, and so takes over its settings. If the left side is waiting for a file, it gets the first.
     */
    addLocal: action((entries: readonly SourceEntry[]) => {
      const servedNames = new Set(served.value.map(({ name }) => name));
      const added = entries.map((entry) => ({
        ...entry,
        name: (servedNames.has(entry.name) ? 'local/' : '') + entry.name,
      }));
      const byName = new Map([...local.value, ...added].map((entry) => [entry.name, entry]));
      local.value = [...byName.values()].sort((a, b) => compareNames(a.name, b.name));
      const names = added.map(({ name }) => name).sort(compareNames);
      const first = names.find((name) => name !== right.value?.name);
      if (first !== undefined && !left.value.entry.value) adopt(first);
      return names;
    }),
  });
}

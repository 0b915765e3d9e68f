// One source together with the user's choices for it. A file has one model, whichever side shows it, and the model
// depends on no other source. That is why a file looks the same alone, on the left and on the right.

import { computed, type ReadonlySignal, signal } from '@preact/signals-core';
import type { Finding } from '../../src/analysis/findings/index.js';
import { parseDescription } from '../sources/description.js';
import { fingerprint } from '../sources/fingerprint.js';
import type { Source, SourceEntry } from '../sources/source.js';
import { type Choices, NO_CHOICES } from '../state/choices.js';
import {
  canBeApplied,
  chooseFixes,
  type Fix,
  hasCode,
  listWithFixes,
  pinFixes,
  pinnedFixes,
  prerequisitesOf,
  toListedFinding,
} from '../state/fixes.js';
import { type Layers, namesFrom, resolveLayers, withFixes } from '../state/layers.js';
import { type LinkedSource, NOT_ANALYZED, type SourceKind } from '../state/link.js';
import { retainedStride } from '../state/retained-stride.js';
import {
  hasFormatAndSize,
  omit,
  parseSettingStrings,
  pick,
  type SettingStrings,
  SOURCE_SETTING_NAMES,
  sameSettings,
  serializeSettings,
  valuesOrDefault,
  withSetting,
} from '../state/setting-strings.js';
import { createOpening } from './opening.js';
import { computedByValue, messageOf, withReadonlySignals } from './signals.js';

/** The back end depends on the computer, so a link neither holds that flag nor replaces it. */
const HOST_SETTING_NAMES = ['backend'];

export type SourceModel = ReturnType<typeof createSourceModel>;

/**
 * @param name The file's name in the list. It is undefined for the built-in sources, and until a file is chosen.
 * @param carryOver Returns the settings to start from when the source first opens.
 */
export function createSourceModel(
  kind: SourceKind,
  name: string | undefined,
  entry: ReadonlySignal<SourceEntry | undefined>,
  carryOver: (source: Source) => Choices['carried'],
) {
  const choices = signal(NO_CHOICES);
  let isNew = true;
  function update(change: Partial<Choices>): void {
    choices.value = { ...choices.peek(), ...change };
  }

  const opening = createOpening({
    entry,
    guessInput: () => (needsGuess.value ? { known: statedLayout.value, retained: choices.value.picked } : undefined),
    declared: (): SettingStrings => declared.value.settingStrings,
    onOpen(source) {
      if (isNew) update({ carried: carryOver(source) });
      isNew = false;
    },
  });
  const { source, phase, guesses, analysis } = opening;

  const pasted = computed((): { settings?: SettingStrings; note?: string | undefined; problem?: string } => {
    try {
      return choices.value.pastedText.trim() ? parseDescription(choices.value.pastedText) : {};
    } catch (error) {
      return { problem: messageOf(error) };
    }
  });

  /** All layers of settings except the guess. */
  const statedLayers = computed((): Layers => {
    const { typed, carried, linked } = choices.value;
    const local = source.value?.settingLayers ?? {};
    // After a reload, the link only repeats the local settings, and the panel should still show where those come from.
    const isRepeated = () => sameSettings(omit(resolveLayers(local).settingStrings, HOST_SETTING_NAMES), linked ?? {});
    const given = !linked || isRepeated() ? local : { link: linked, flag: pick(local.flag ?? {}, HOST_SETTING_NAMES) };
    return { ...given, carried: carried?.settings, pasted: pasted.value.settings, user: typed };
  });
  const statedLayout = computed(() => pick(resolveLayers(statedLayers.value).settingStrings, SOURCE_SETTING_NAMES));
  const needsGuess = computed((): boolean => Boolean(source.value?.guess) && !hasFormatAndSize(statedLayout.value));

  const guessLayer = computed((): Layers => {
    const { picked, linkedGuess } = choices.value;
    const { guess: canGuess, file, fingerprint: capture } = source.value ?? {};
    const isLinkValid = !capture || (linkedGuess?.fingerprint ?? capture) === capture;
    const settings = picked ?? (isLinkValid ? linkedGuess?.settings : undefined) ?? guesses.value.best;
    if (!settings || (source.value && !canGuess)) return {};
    const layer = file && !needsGuess.value ? retainedStride(settings, statedLayout.value, file.size) : settings;
    return { [picked ? 'picked' : 'guess']: layer };
  });

  /** The settings from all origins, without the fixes. */
  const declared = computedByValue(() => resolveLayers({ ...statedLayers.value, ...guessLayer.value }));

  /** Identifies the capture and the declared layout. Links store this key, so its form must not change. */
  const analysisKey = computed(() => {
    const capture = source.value?.fingerprint;
    const layout = serializeSettings(pick(declared.value.settingStrings, SOURCE_SETTING_NAMES));
    return capture && `${capture}-${fingerprint(layout)}`;
  });

  /** The settings that the user has made for this source or carried over to it, in any way but by picking a guess. */
  const changes = computed(() => ({
    ...choices.value.carried?.settings,
    ...pasted.value.settings,
    ...choices.value.typed,
  }));

  /** The settings that the user chose, as opposed to a driver's or a file's. */
  const userSettings = computed(() => {
    const { carried, typed } = choices.value;
    return { ...source.value?.commandLine?.userFlags, ...carried?.settings, ...typed };
  });
  function toListed(findings: readonly Finding[]) {
    try {
      return findings.map((finding) => toListedFinding(finding, parseSettingStrings(userSettings.value)));
    } catch {
      // A setting is invalid, so these findings, which were made before it was typed, no longer explain the picture.
      return [];
    }
  }

  const fixes = computedByValue((): readonly Fix[] => {
    const fixChoices = choices.value.fixes;
    // The built-in capture shows what settings do, so its fixes are only offered.
    const policy = kind === 'file' ? fixChoices : { ...fixChoices, mode: 'manual' as const };
    return (
      pinnedFixes(fixChoices, analysisKey.value) ??
      chooseFixes(toListed(analysis.value.opening), policy, Boolean(source.value?.commandLine?.auto))
    );
  });
  const findings = computed(() => {
    const { accepted, dismissed } = choices.value.fixes;
    const isPinned = pinnedFixes(choices.value.fixes, analysisKey.value);
    const listed = toListed(analysis.value.findings);
    // An undone fix keeps its row, so that the user can apply it again.
    const undone = accepted.filter(({ code }) => isPinned && dismissed.includes(code) && !hasCode(listed, code));
    return listWithFixes(listed, [...undone, ...fixes.value]);
  });
  const offered = computed(() =>
    findings.value.filter((finding) => canBeApplied(finding) && !hasCode(fixes.value, finding.code)),
  );

  /** The settings that the source is drawn with. */
  const resolved = computed(() => withFixes(declared.value, fixes.value));

  /** Returns fix choices that keep exactly these fixes, whatever the analysis says next about this layout. */
  const choicesWithFixes = (kept: readonly Fix[]) => pinFixes(choices.peek().fixes, analysisKey.peek(), kept);

  /**
   * Whether the fixes for this capture and layout have been chosen. Until then, an edit must not pin them.
   */
  const hasChosenFixes = computed(
    () => Boolean(pinnedFixes(choices.value.fixes, analysisKey.value)) || opening.isAnalyzed.value,
  );
  const choicesAfterEdit = (kept: readonly Fix[]) => ({
    ...choicesWithFixes(kept),
    ...(!hasChosenFixes.peek() && { pinned: choices.peek().fixes.pinned }),
  });

  /** A new guess or description is a fresh start, so the fixes that it needs are applied automatically again. */
  function restart(change: Partial<Choices>): void {
    const { mode } = choices.peek().fixes;
    const fixChoices = { ...choicesAfterEdit(fixes.peek()), mode: mode === 'manual' ? 'automatic' : mode } as const;
    update({ ...change, linkedGuess: undefined, fixes: fixChoices });
  }

  return withReadonlySignals({
    ...opening,
    kind,
    name,
    entry,
    choices,
    pasted,
    declared,
    resolved,
    changes,
    /** The settings in which a link differs from the flags, name and text file that came with the source. */
    linkOverrides: computed(() => {
      const { link } = statedLayers.value;
      const local = omit(resolveLayers(source.value?.settingLayers ?? {}).settingStrings, HOST_SETTING_NAMES);
      const { settingStrings } = declared.value;
      const differs = (name: string) => local[name] !== settingStrings[name] && !(name in changes.value);
      return link ? valuesOrDefault(settingStrings, Object.keys({ ...local, ...link }).filter(differs)) : {};
    }),
    userSettings,
    fixes,
    findings,
    offered,

    /** Whether a part of the layout is a guess that the user has not confirmed. */
    isGuessed: computed(() => namesFrom(resolved.value, 'guess').length > 0),
    /** The guesses to show as thumbnails. */
    guesses: computed(() =>
      needsGuess.value || namesFrom(declared.value, 'guess', 'picked').length > 0 ? guesses.value.list : [],
    ),
    /** The settings of the guess that is in use, even if the user has overridden some of them. */
    currentGuess: computed(() => {
      const { picked, guess } = guessLayer.value;
      return needsGuess.value ? (picked ?? guess) : (choices.value.picked ?? guesses.value.best);
    }),

    /** The settings to read frames with, or `undefined` while frames cannot be read yet. */
    layout: computedByValue(() => {
      const { name: phaseName } = phase.value;
      const awaitsGuess = phaseName === 'guessing' && !hasFormatAndSize(declared.value.settingStrings);
      const isOpen = phaseName !== 'closed' && phaseName !== 'opening' && phaseName !== 'failed';
      return isOpen && !awaitsGuess ? pick(resolved.value.settingStrings, SOURCE_SETTING_NAMES) : undefined;
    }),

    link: computed((): LinkedSource => {
      const { mode, pinned, dismissed } = choices.value.fixes;
      const guessed = namesFrom(declared.value, 'guess');
      const given = namesFrom(declared.value, 'link', 'flag', 'name', 'description', 'picked');
      const isDecided = mode !== 'automatic' || hasChosenFixes.value;
      const key = (isDecided ? (analysisKey.value ?? pinned?.key) : undefined) ?? NOT_ANALYZED;
      const hasKey = kind === 'file' && (mode !== 'linked' || (fixes.value.length > 0 && key !== NOT_ANALYZED));
      return {
        settings: omit(
          declared.value.settingStrings,
          given.filter((each) => HOST_SETTING_NAMES.includes(each)),
        ),
        guessed,
        given: given.filter((each) => !HOST_SETTING_NAMES.includes(each)),
        fixes: fixes.value,
        dismissed,
        analysisKey: hasKey ? key : undefined,
      };
    }),

    /** Replaces all choices, for example with those of a link. */
    load(loaded: Choices): void {
      isNew = false;
      choices.value = loaded;
    },

    /**
     * Changes a setting, or clears it if `text` is empty. A fix of that setting is undone, but keeps its other
     * settings. It comes back when the setting is cleared.
     */
    set(setting: string, text: string): void {
      const { typed, carried, linkedGuess, overridden = [] } = choices.peek();
      const hasSetting = ({ settingStrings }: Fix) => setting in settingStrings;
      const undone = fixes.peek().filter(hasSetting);
      const restored = text.trim() === '' ? overridden.filter(hasSetting) : [];
      const fixChoices = choicesAfterEdit([...fixes.peek().filter((fix) => !hasSetting(fix)), ...restored]);
      const changesLayout = SOURCE_SETTING_NAMES.includes(setting);
      const retained: SettingStrings = Object.assign({}, typed, ...undone.map((fix) => fix.settingStrings));
      update({
        typed: withSetting(retained, setting, text),
        carried: carried && { ...carried, settings: omit(carried.settings, [setting]) },
        linkedGuess: changesLayout && needsGuess.peek() ? undefined : linkedGuess,
        overridden: [...overridden.filter(({ code }) => !hasCode([...restored, ...undone], code)), ...undone],
        fixes: {
          ...fixChoices,
          mode: changesLayout && fixChoices.mode === 'automatic' ? 'manual' : fixChoices.mode,
          accepted: fixChoices.accepted.filter(({ code }) => !hasCode(undone, code)),
          dismissed: [...fixChoices.dismissed, ...undone.map(({ code }) => code)],
        },
      });
    },

    /** Applies fixes, together with the layout fixes that they depend on. */
    apply(added: readonly Fix[]): void {
      const all = added.flatMap((fix) => [...prerequisitesOf(offered.peek(), fix.code), fix]);
      const listed = listWithFixes(findings.peek(), all);
      update({ fixes: choicesWithFixes(listed.filter(({ code }) => hasCode([...fixes.peek(), ...all], code))) });
    },

    undo(code: string): void {
      const { accepted, dismissed } = choicesWithFixes(fixes.peek());
      const pinned = { key: analysisKey.peek(), fixes: fixes.peek().filter((fix) => fix.code !== code) };
      update({ fixes: { ...choices.peek().fixes, pinned, accepted, dismissed: [...new Set([...dismissed, code])] } });
    },

    /** Chooses a guess. Stated settings that contradict it are dropped. */
    pickGuess(picked: SettingStrings): void {
      const { typed, carried } = choices.peek();
      const conflicts = needsGuess.peek() ? [] : Object.keys(picked);
      const keptCarried = carried && { ...carried, settings: omit(carried.settings, conflicts) };
      restart({ picked, typed: omit(typed, conflicts), carried: keptCarried });
    },

    paste: (pastedText: string) => restart({ pastedText, picked: undefined }),
    dropCarried: () => restart({ carried: undefined }),
  });
}

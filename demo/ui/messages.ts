// Shows the status line, the error message, the notices, and the invitation to open a file.

import { computed, effect, signal } from '@preact/signals-core';
import { ambiguityNote } from '../../src/formats/index.js';
import { listChanges } from '../session/changes.js';
import type { SourceModel } from '../session/source-model.js';
import { withLabel } from '../state/labels.js';
import { namesFrom } from '../state/layers.js';
import { pick } from '../state/setting-strings.js';
import type { Viewer } from '../viewer.js';
import { byId, onClick, setText } from './dom.js';

function statusOf({ sources, pictures, drawing }: Viewer): string {
  const { source, isGuessed } = sources.left.value;
  const name = source.value?.name;
  const picture = pictures.left.value;
  if (!picture) return name ?? '';
  const { width, height } = picture.format;
  const format = `${picture.plan.format.info.name} ${width}×${height}${isGuessed.value ? ' (a guess)' : ''}`;
  return [name, format, drawing.backend.value].filter(Boolean).join(' · ');
}

/** Returns the text that the stage shows while it has no picture. */
function placeholderOf({ sources, drawing }: Viewer): string {
  const { name, source, phase } = sources.left.value;
  if (sources.isWaitingForFile.value)
    return name === undefined ? 'Drop a raw file here.' : `This link is for ${name}. Drop that file here.`;
  if (drawing.problem.value) return 'No picture.';
  if (phase.value.name === 'guessing') return 'Guessing the format…';
  return source.value?.live ? 'No frame yet.' : 'Reading…';
}

/** Returns notes about doubtful hints in the file's name, except those that another origin overrides. */
function notesOnName({ source, resolved }: SourceModel): string[] {
  const overriding = namesFrom(resolved.value, 'finding', 'user', 'pasted', 'carried', 'link', 'flag');
  try {
    return source.value?.notes?.(pick(resolved.value.settingStrings, overriding)) ?? [];
  } catch {
    // An invalid value is reported by the code that uses the settings.
    return [];
  }
}

function createWarnings({ sources, comparison, frames, drawing }: Viewer) {
  const nameNotes = computed(() => notesOnName(sources.left.value));
  // A playback learns of some warnings only as it reads frames.
  const readerWarnings = computed(() => (frames.left.value && frames.playback.value?.warnings.join('\n')) || '');
  return computed(() => {
    const { resolved, offered, analysis, isAnalyzed } = sources.left.value;
    // Only a name that the user typed can be ambiguous. Pasted v4l2-ctl output and guesses always use V4L2's names.
    const typed = pick(resolved.value.settingStrings, namesFrom(resolved.value, 'user', 'flag'));
    const formats = new Set([typed['pixel-format'], comparison.overrides.value['pixel-format']]);
    // The other notes suggest causes for a length that does not fit, which misleads once a finding has the real cause.
    const isExplained = offered.value.some(({ isLayout, sure }) => isLayout && sure);
    // An error on the stage already explains why the analysis failed.
    const failure = isAnalyzed.value && !drawing.problem.value && analysis.value.problem;
    const notes = [
      ...[...formats].map((name) => ambiguityNote(name)),
      failure && `The frame could not be analysed. ${failure}`,
    ];
    return [...notes, ...(isExplained ? [] : [...nameNotes.value, readerWarnings.value])].filter(Boolean).join('\n');
  });
}

export function showMessages(viewer: Viewer): void {
  const { sources, frames, pictures, drawing, notice, notify } = viewer;
  effect(() => {
    const name = sources.left.value.source.value?.name;
    document.title = name ? `${name} · v4l2-canvas` : 'v4l2-canvas';
  });
  effect(() => {
    setText(byId('status'), statusOf(viewer));
    for (const id of ['save', 'save-raw', 'shader']) byId(id).toggleAttribute('disabled', !pictures.left.value);
  });

  effect(() => {
    const hasPicture = Boolean(pictures.plans.left.value);
    byId('problem').hidden = !drawing.problem.value;
    setText(byId('error'), withLabel(drawing.problem.value ?? ''));
    byId('reset-after-error').hidden = listChanges(viewer).length === 0;
    byId('stale').hidden = !frames.leftProblem.value || !hasPicture;
    byId('empty').hidden = hasPicture;
    setText(byId('empty-message'), placeholderOf(viewer));
    byId('open-first').hidden = !sources.isWaitingForFile.value;
    byId('invitation').hidden = sources.left.value.kind === 'file' || sources.files.value.length > 0;
  });

  const warnings = createWarnings(viewer);
  const dismissedWarnings = signal('');
  effect(() => {
    const notes = [notice.value, warnings.value !== dismissedWarnings.value && warnings.value].filter(Boolean);
    byId('notice').hidden = notes.length === 0;
    setText(byId('notes'), notes.join('\n'));
  });
  onClick('dismiss', () => {
    dismissedWarnings.value = warnings.value;
    notify(undefined);
  });
}

// Shows the list of changed settings in the panel, and their count in the header.

import { effect } from '@preact/signals-core';
import { type ChangeGroup, listChanges } from '../session/changes.js';
import { describeSettings } from '../state/labels.js';
import { byId, counted, create, setText } from '../ui/dom.js';
import type { Viewer } from '../viewer.js';

const countOf = (groups: ChangeGroup[]) =>
  groups.reduce((total, { settings }) => total + Object.keys(settings).length, 0);

function rowOf({ title, settings, isCarried, model }: ChangeGroup): HTMLElement {
  const text = create(
    'p',
    {},
    create('strong', {}, title),
    create('span', { className: 'quiet' }, describeSettings(settings)),
  );
  if (!isCarried) return create('li', {}, text);
  function remove(): void {
    model.dropCarried();
    byId('stage').focus({ preventScroll: true });
  }
  const button = create(
    'button',
    { type: 'button', onclick: remove, title: 'Do not use these settings for this source' },
    'Remove',
  );
  return create('li', { className: 'carried' }, text, button);
}

export function showChanges(viewer: Viewer): void {
  effect(() => {
    const groups = listChanges(viewer);
    byId('change-list').replaceChildren(...groups.map(rowOf));
    byId('no-changes').hidden = groups.length > 0;

    const carried = countOf(groups.filter(({ isCarried }) => isCarried));
    const own = countOf(groups) - carried;
    const counts = [
      own > 0 && `${counted(own, 'setting')} changed`,
      carried > 0 && `${counted(carried, 'setting')} carried over`,
    ];
    setText(byId('changes-count'), counts.filter(Boolean).join(', '));
    byId('changes-count').hidden = groups.length === 0;
    byId('changes-count').classList.toggle('warn', carried > 0);
  });
}

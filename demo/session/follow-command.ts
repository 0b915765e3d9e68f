// Keeps the list of files in step with the `v4l2-canvas view` command, also when the command is started again.

import { action } from '@preact/signals-core';
import { queryServer, type ServedSources } from '../sources/served.js';
import type { SourceEntry } from '../sources/source.js';
import { nextPoll } from '../sources/watch-entry.js';
import type { Actions } from './actions.js';
import type { Session } from './session.js';
import { messageOf } from './signals.js';

/** Polls the command for as long as the page is open. Resolves once the first list has been read. */
export async function followCommand(session: Session, actions: Actions, first: ServedSources): Promise<void> {
  const { sources, view, comparison, notify } = session;
  let command = first;
  let lastProblem: string | undefined;

  const firstOf = (entries: readonly SourceEntry[]) =>
    (entries.find(({ name }) => name === command.firstName) ?? entries[0])?.name;

  /**
   * The user's choices survive a restart only if the flags are the same, because old choices would override new flags.
   */
  const followRestart = action((restarted: ServedSources, entries: readonly SourceEntry[]) => {
    const isReconfigured = restarted.configuration !== command.configuration;
    const shown = sources.left.value;
    const isListed = (name: string | undefined) => entries.some((entry) => entry.name === name);
    const right = sources.right.value;
    command = restarted;
    if (right?.entry.value?.served && (isReconfigured || !isListed(right.name))) comparison.close();
    const isUsersOwn = shown.kind === 'file' && shown.entry.value?.served === false;
    if (!isReconfigured && (isListed(shown.name) || isUsersOwn)) return;
    if (isReconfigured) sources.forgetServed();
    sources.setServed(entries);
    actions.selectSource(restarted.hasSource ? 'file' : 'scene', isListed(shown.name) ? shown.name : firstOf(entries));
    view.moveTo({ pausedFrame: restarted.frame });
  });

  async function refresh(): Promise<void> {
    try {
      const restarted = (await command.hasRestarted()) && (await queryServer());
      if (restarted) followRestart(restarted, await restarted.list());
      sources.setServed(await command.list());
      lastProblem = undefined;
    } catch (error) {
      if (lastProblem !== messageOf(error)) notify(messageOf(error));
      lastProblem = messageOf(error);
    }
  }

  const poll = (): Promise<void> =>
    nextPoll()
      .then(refresh)
      .then(() => void poll());
  const entries = await command.list().catch(() => []);
  sources.select('file', firstOf(entries));
  sources.setServed(entries);
  void poll();
}

// Copies text to the clipboard.

/** How long a button shows the outcome of copying. */
const FEEDBACK_MS = 2000;

/** A page on plain HTTP has no Clipboard API, but it can still supply the text of a copy command. */
function copyByCommand(text: string): boolean {
  function supply(event: ClipboardEvent): void {
    event.clipboardData?.setData('text/plain', text);
    event.preventDefault();
  }
  document.addEventListener('copy', supply);
  const isCopied = document.execCommand('copy');
  document.removeEventListener('copy', supply);
  return isCopied;
}

/** Copies text, and shows the outcome in the label of the button that asked for it. */
export async function copyText(text: string, button: HTMLElement): Promise<void> {
  const isCopied =
    (await navigator.clipboard?.writeText(text).then(
      () => true,
      () => false,
    )) || copyByCommand(text);
  button.dataset.label ??= button.textContent ?? '';
  // The button keeps at least its width, so that its neighbours do not move.
  button.style.minWidth = `${button.offsetWidth}px`;
  button.ariaLive = 'polite';
  button.textContent = isCopied ? 'Copied' : 'Not copied';
  setTimeout(() => button.replaceChildren(button.dataset.label ?? ''), FEEDBACK_MS);
}

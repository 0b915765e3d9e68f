import { shaderSource } from '../../src/analysis/inspect/index.js';
import type { Viewer } from '../viewer.js';
import { copyText } from './clipboard.js';
import { byId, create, setPressed } from './dom.js';

const LANGUAGES = [
  { label: 'GLSL', backend: 'webgl2' },
  { label: 'WGSL', backend: 'webgpu' },
  { label: 'WGSL compute', backend: 'webgpu-compute' },
] as const;

/** Opens a dialog with the shader for the current settings, starting with the active back end's language. */
export function openShader({ pictures, comparison, drawing }: Viewer): void {
  const plan = pictures.plans[comparison.side.value].value;
  if (!plan) return;
  const source = byId('shader-source', HTMLTextAreaElement);
  const buttons = LANGUAGES.map(({ label, backend }) => {
    const button = create('button', { type: 'button' }, label);
    button.addEventListener('click', () => {
      source.value = shaderSource(plan, backend);
      source.scrollTop = 0;
      for (const other of buttons) setPressed(other, other === button);
    });
    return button;
  });
  byId('languages').replaceChildren(...buttons);
  byId('copy-shader').onclick = () => copyText(source.value, byId('copy-shader'));
  byId('shader-dialog', HTMLDialogElement).showModal();
  const first = buttons[LANGUAGES.findIndex(({ backend }) => backend === drawing.backend.value)] ?? buttons[0];
  first?.click();
  first?.focus();
}

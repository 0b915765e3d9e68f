import { shaderSource } from '../../src/analysis/inspect/index.js';
import { selectedSide, type Viewer } from '../session/session.js';
import { byId, copy, create, setPressed } from './dom.js';

const LANGUAGES = [
  { label: 'GLSL', backend: 'webgl2' },
  { label: 'WGSL', backend: 'webgpu' },
  { label: 'WGSL compute', backend: 'webgpu-compute' },
] as const;

/** Opens a dialog with the shader for the current settings, starting with the active back end's language. */
export function openShader(viewer: Viewer): void {
  const plan = viewer.state.plans?.[selectedSide(viewer.state)];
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
  byId('copy-shader').onclick = () => copy(source);
  byId('shader-dialog', HTMLDialogElement).showModal();
  const first = buttons[LANGUAGES.findIndex(({ backend }) => backend === viewer.state.backend)] ?? buttons[0];
  first?.click();
  first?.focus();
}

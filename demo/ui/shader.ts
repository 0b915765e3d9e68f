import { printGlsl } from '../../src/codegen/glsl.js';
import { type Program, programOf } from '../../src/codegen/program.js';
import { printWgsl, type Stage } from '../../src/codegen/wgsl.js';
import { conversionPass } from '../../src/plan/passes.js';
import { sideInUse } from '../panel/settings.js';
import type { Viewer } from '../session/session.js';
import { byId, copy, create, setPressed } from './dom.js';

const wgsl = (stage: Stage) => (program: Program) =>
  printWgsl(program, { stage, format: 'rgba8unorm', software: false }).code;

/** As a real GPU gets them. */
const LANGUAGES = [
  { label: 'GLSL', backend: 'webgl2', print: (program: Program) => printGlsl(program, false).fragment },
  { label: 'WGSL', backend: 'webgpu', print: wgsl('fragment') },
  { label: 'WGSL compute', backend: 'webgpu-compute', print: wgsl('compute') },
];

/** Shows the shader for the current settings, first in the language of the back end in use. */
export function openShader(viewer: Viewer): void {
  const plan = viewer.now.plans?.[sideInUse(viewer.now)];
  if (!plan) return;
  const source = byId('shader-source', HTMLTextAreaElement);
  const buttons = LANGUAGES.map(({ label, print }) => {
    const button = create('button', { type: 'button' }, label);
    button.addEventListener('click', () => {
      source.value = print(programOf(conversionPass(plan)));
      source.scrollTop = 0;
      for (const each of buttons) setPressed(each, each === button);
    });
    return button;
  });
  byId('languages').replaceChildren(...buttons);
  byId('copy-shader').onclick = () => copy(source);
  byId('shader-dialog', HTMLDialogElement).showModal();
  const first = buttons[LANGUAGES.findIndex(({ backend }) => backend === viewer.now.backend)] ?? buttons[0];
  first?.click();
  first?.focus();
}

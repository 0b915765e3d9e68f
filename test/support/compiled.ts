import { newProject, runTool } from './installed';

/** A Node project whose `.ts` files have passed strict `tsc`, the package's own types too, and have their `.js` beside them. */
export async function compiledProject(files, packages) {
  const strict = { strict: true, exactOptionalPropertyTypes: true, skipLibCheck: false };
  const compilerOptions = { ...strict, module: 'nodenext', target: 'es2022', types: ['node'] };
  const sources = Object.keys(files).filter((name) => name.endsWith('.ts'));
  const tsconfig = JSON.stringify({ compilerOptions, files: sources });
  const folder = await newProject({ ...files, 'tsconfig.json': tsconfig }, ['@types/node', ...packages]);
  await runTool(folder, 'tsc', []);
  return folder;
}

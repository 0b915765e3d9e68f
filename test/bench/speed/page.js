import { describeGpu, runSection, SECTIONS } from './sections';

const [input, button, status, output] = ['input', 'button', '[role=status]', 'pre'].map((each) =>
  document.querySelector(each),
);

const run = (name, options) => runSection(name, { rounds: 15, files: [...input.files], ...options });

button.addEventListener('click', async () => {
  button.disabled = true;
  output.textContent = `${describeGpu()}\n\n`;
  for (const name of Object.keys(SECTIONS)) {
    status.textContent = `Measuring: ${name}…`;
    output.append(`${await run(name).catch((error) => `${name} failed: ${error.message}\n`)}\n`);
  }
  status.textContent = 'Done.';
  button.disabled = false;
});

// For the command, which runs the same page.
globalThis.bench = { run, describeGpu, sections: Object.keys(SECTIONS) };

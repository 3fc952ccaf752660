import type { SourceFile } from './source-file.js';

export const bytes = (file: SourceFile, text: string): string => `${file.harness('bytes')}('${text}')`;

/** `value`, where neither the analysis nor the type checker can see what it is. */
export const hidden = (file: SourceFile, value: string | boolean): string =>
  `${file.harness('opaque')}${typeof value === 'boolean' ? file.typed('<boolean>') : ''}(${value})`;

/** True two times in three. It prints, so an evaluation that is lost, repeated or moved shows in the trace. */
export function tick(file: SourceFile): string {
  const name = file.helper('tick', (home) => {
    home.declare('ticks', 'let ticks = 0;');
    return "function tick() {\nconsole.log('tick', ticks);\nreturn ++ticks % 3 !== 0;\n}";
  });
  return `${name}()`;
}

export const caught = (file: SourceFile, code: string): string =>
  `try {\n${code}\n} catch (error) {\nconsole.log(${file.typed('(')}error${file.typed(' as { code: string })')}.code);\n}`;

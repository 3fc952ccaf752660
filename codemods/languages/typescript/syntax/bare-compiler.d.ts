// The compiler alone, without the 3 MB of library files that its package's entry holds. It comes with no types.
declare module '@ts-morph/common/dist/typescript.js' {
  import { ts } from '@ts-morph/common';
  export = ts;
}

import javascript from "@eslint/js";
import typescript from "typescript-eslint";

export default [
  javascript.configs.recommended,
  ...typescript.configs.strict,
  {
    files: ["tools/**"],
    rules: { "no-restricted-properties": ["error", { property: "innerHTML" }, { property: "insertAdjacentHTML" }] },
  },
  { files: ["tests/**"], rules: { "no-undef": "off" } }, // they run partly in Node and partly in the page
];

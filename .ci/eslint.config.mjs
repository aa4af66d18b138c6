// The preview's scripts are joined into one, so each may use what the others declare at their top.

import { readdirSync, readFileSync } from "node:fs";
import js from "@eslint/js";

const FOLDER = "compiler/smafc/render/preview";
const DECLARATION = /^(?:const|let|class|(?:async )?function) (\w+)/gm;
// A full list would hide slips, since a window has a `name`, a `top`, a `length` and an `event`.
const FROM_THE_BROWSER = `
  addEventListener atob devicePixelRatio document history requestAnimationFrame setInterval
  ImageData OffscreenCanvas
  AudioBuffer AudioBufferSourceNode AudioContext BiquadFilterNode DynamicsCompressorNode GainNode
  OfflineAudioContext StereoPannerNode
`.trim().split(/\s+/);
const FROM_THE_TEMPLATE = ["song"];

const scripts = readdirSync(FOLDER).filter((name) => name.endsWith(".js")).map((name) => `${FOLDER}/${name}`);

function declaredIn(script) {
  return [...readFileSync(script, "utf8").matchAll(DECLARATION)].map(([, name]) => name);
}

function globalsFor(script) {
  const fromOthers = scripts.filter((other) => other !== script).flatMap(declaredIn);
  const names = [...FROM_THE_BROWSER, ...FROM_THE_TEMPLATE, ...fromOthers];
  return Object.fromEntries(names.map((name) => [name, "readonly"]));
}

export default scripts.map((script) => ({
  files: [script],
  languageOptions: {
    sourceType: "script",
    parserOptions: { ecmaFeatures: { impliedStrict: true } },
    globals: globalsFor(script),
  },
  rules: {
    ...js.configs.recommended.rules,
    eqeqeq: ["error", "smart"],
    "no-nested-ternary": "error",
    "no-return-assign": ["error", "always"],
    "no-unused-expressions": "error",
    "no-unused-vars": ["error", { vars: "local" }],
    "no-use-before-define": ["error", { functions: false }],
    "no-var": "error",
    "prefer-const": "error",
  },
}));

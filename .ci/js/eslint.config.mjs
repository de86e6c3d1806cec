import js from "@eslint/js";

export default [
  js.configs.recommended,
  {
    languageOptions: { sourceType: "script", ecmaVersion: 2023 },
    rules: {
      // The scripts share one scope, which only tsc can see. It reports any undefined name.
      "no-undef": "off",
      "no-unused-vars": ["error", { vars: "local" }],
      "max-len": ["error", 100],
      "no-eval": "error",
      "no-var": "error",
      "no-restricted-properties": [
        "error",
        { property: "innerHTML", message: "A reader's text must stay text." },
      ],
      eqeqeq: "error",
    },
  },
];

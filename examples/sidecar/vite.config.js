import embedAssets from "embed-assets/vite";

export default {
  build: { outDir: "dist/web" },
  plugins: [
    embedAssets({ input: "dist/web", out: "site.gen.js", http: true, sidecar: true, after: true }),
  ],
};

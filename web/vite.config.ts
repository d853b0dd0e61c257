import { defineConfig } from "vite";

export default defineConfig({
  build: {
    // The content security policy allows no font or script in a `data:` URL.
    assetsInlineLimit: 0,
    // Older browsers would get `light-dark()` rewritten into something that ignores the chosen theme.
    cssTarget: ["chrome123", "firefox120", "safari17.5"],
    reportCompressedSize: false,
    chunkSizeWarningLimit: 1500,
  },
  // A browser looks for a service worker's updates at the address that it was registered with.
  worker: { rollupOptions: { output: { entryFileNames: "[name].js" } } },
});

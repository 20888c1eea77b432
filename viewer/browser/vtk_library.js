// The served page and a recording load vtk.js themselves, and set `window.tdesignVtk`. Elsewhere it
// comes from Python in a message, since nothing may be fetched from outside.

async function gunzipped(bytes) {
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).blob();
}

// All spheres of a page share the library, so the first copy to arrive serves them all.
function loadVtk(gzipped) {
  window.tdesignVtk ??= (async () => {
    // The bundle would otherwise hand itself to any module loader that the page has.
    const parts = ["(function (define, exports) {", await gunzipped(gzipped), "\n})()"];
    const src = URL.createObjectURL(new Blob(parts, { type: "text/javascript" }));
    await new Promise((onload, onerror) => {
      document.head.append(Object.assign(document.createElement("script"), { src, onload, onerror }));
    });
    URL.revokeObjectURL(src);
  })();
}

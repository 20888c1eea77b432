// One mesh of the scene as a vtk.js actor.
//
// Seen in parallel, everything is either on the near side of the sphere or on the far side. So
// layers are simply painted in order, and the far side is dropped or, through a transparent globe,
// dimmed. That keeps antialiasing, which vtk.js loses in its pass for translucent things.

const rgb = (hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16) / 255);

// Only the hull has a true depth, so that it hides its own far edges.
const DEPTHS = { globe: "0.99", solid: "gl_Position.z + 0.015", edges: "gl_Position.z" };

// `pixels` holds a dot's radius, the side of its sprite, its blur, and the layer's spacing.
const SHADING = {
  globe: "ink.rgb *= mix(0.9, 1.0, sqrt(max(nearness, 0.0)));",
  // Sharp dots as fine as the pixels would beat with them. So a small one is a Gaussian with the
  // disc's ink, and absorbs like a dye, which makes overlaps add up evenly in any order.
  dots: `
    vec2 offset = (gl_PointCoord - 0.5) * pixels.y;
    float radius = pixels.x, away = length(offset);
    float variance = pixels.z * pixels.z + 0.25 * radius * radius;
    float density = inkGain * radius * radius / (2.0 * variance) * exp(-0.5 * away * away / variance);
    float disc = 1.0 - smoothstep(radius - 1.9 * pixels.z, radius + 1.9 * pixels.z, away);
    ink.a *= mix(1.0 - exp(-density), disc, smoothstep(0.9, 1.9, radius));
    float glint = max(0.0, 1.0 - length(offset / radius + vec2(0.35, 0.4)));
    ink.rgb = mix(ink.rgb, vec3(1.0), smoothstep(4.0, 10.0, radius) * 0.4 * glint * glint);
    if (rimFade > 0.0) ink.a *= smoothstep(0.4 * rimFade, rimFade, nearness);`,
  // Lines fade where they crowd together, as they do towards the rim.
  lines: "if (pixels.w > 0.0) ink.a *= smoothstep(2.0, 12.0, pixels.w * sqrt(abs(nearness)));",
};

function shaderPatches(kind, farSideOpacity) {
  const patch = (shaderType, marker, code) => ({
    shaderType,
    originalValue: `//VTK::${marker}`,
    replacementValue: `//VTK::${marker}\n${code}`,
    replaceFirst: true,
  });
  const declared = "varying float nearness;";
  const dimmed = `mix(${farSideOpacity.toFixed(2)}, 1.0, smoothstep(-0.45, -0.02, nearness))`;
  const place = `
    nearness = -2.0 * gl_Position.z;
    gl_Position.z = ${DEPTHS[kind] ?? "-0.99"};
    ${kind === "dots" && !farSideOpacity ? "if (nearness < 0.0) gl_Position.z = 2.0;" : ""}`;
  const colour = `
    vec4 ink = gl_FragData[0];
    ${SHADING[kind] ?? ""}
    ${kind in DEPTHS ? "" : `ink.a *= ${farSideOpacity ? dimmed : "step(0.0, nearness)"};`}
    gl_FragData[0] = ink;`;
  return [
    patch("Vertex", "Color::Dec", declared),
    patch("Vertex", "Picking::Impl", place),
    patch("Fragment", "Color::Dec", `${declared} uniform vec4 pixels; uniform float inkGain; uniform float rimFade;`),
    patch("Fragment", "RenderPassFragmentShader::Impl", colour),
  ];
}

const LARGEST_DOT_RADIUS = 30;
const ARRAY_TYPES = { points: Float32Array, cells: Uint32Array, rgb: Uint8Array };

class Layer {
  constructor(kind) {
    const { vtkMapper, vtkProperty } = vtk.Rendering.Core;
    Object.assign(this, { kind, isLines: kind === "lines" || kind === "edges", shown: {}, from: {}, to: {} });
    this.mesh = vtk.Common.DataModel.vtkPolyData.newInstance();
    this.mapper = vtkMapper.newInstance();
    this.mapper.setInputData(this.mesh);
    this.mapper.setColorModeToDirectScalars();
    if (kind === "cells") this.mapper.setScalarModeToUseCellData();
    this.attributes = kind === "cells" ? this.mesh.getCellData() : this.mesh.getPointData();
    const lit = kind === "solid";
    this.property = vtkProperty.newInstance({
      lighting: lit,
      ambient: lit ? 0.35 : 1,
      diffuse: lit ? 1 : 0,
      backfaceCulling: kind === "globe" || lit,
    });
  }

  newActor() {
    const { mapper, property } = this;
    return vtk.Rendering.Core.vtkActor.newInstance({ mapper, property, forceOpaque: true });
  }

  // `arrays` holds only what changed. With `glide`, `advance` then leads up to the new values.
  update(style, arrays, farSideOpacity, glide) {
    if (farSideOpacity !== this.farSideOpacity) {
      this.mapper.setViewSpecificProperties({
        OpenGL: { ShaderReplacements: shaderPatches(this.kind, farSideOpacity) },
        ShadersCallbacks: [{ callback: (_, buffers) => this.setUniforms(buffers.getProgram()) }],
      });
    }
    Object.assign(this, { style, farSideOpacity });
    this.property.setColor(...rgb(style.colour));
    this.mapper.setScalarVisibility(style.painted);
    if (!style.painted && this.shown.rgb) {
      this.attributes.removeArray("rgb");
      delete this.shown.rgb;
      delete this.to.rgb;
    }
    for (const [name, buffer] of arrays) {
      const values = new ARRAY_TYPES[name](buffer);
      const comparable = name !== "cells" && this.shown[name]?.length === values.length;
      if (glide && comparable && !style.name.endsWith("cells")) this.to[name] = values;
      else {
        delete this.to[name];
        this.show(name, values);
      }
    }
    this.from = { ...this.shown };
  }

  advance(share) {
    for (const [name, to] of Object.entries(this.to)) {
      const from = this.from[name];
      const values = share < 1 ? to.map((value, at) => from[at] + share * (value - from[at])) : to;
      if (name === "points" && share < 1 && this.style.name !== "arrows") ontoSphere(values);
      this.show(name, values);
    }
    if (share >= 1) this.to = {};
  }

  show(name, values) {
    const resized = this.shown[name]?.length !== values.length;
    this.shown[name] = values;
    if (name === "points") {
      this.mesh.getPoints().setData(values, 3);
      if (this.kind === "dots" && resized) this.mesh.getVerts().setData(oneCell(values.length / 3));
    } else if (name === "cells") {
      (this.isLines ? this.mesh.getLines() : this.mesh.getPolys()).setData(values);
    } else {
      const colours = vtk.Common.Core.vtkDataArray.newInstance({ name, values, numberOfComponents: 3 });
      this.attributes.setScalars(colours);
    }
    this.mesh.modified();
  }

  // Dots follow the zoom, up to a size that every graphics card can draw.
  fit(sphereRadius, pixelRatio) {
    const { size, opacity, painted, spacing } = this.style;
    const gap = spacing * sphereRadius * pixelRatio;
    const radius = Math.min(size * sphereRadius, LARGEST_DOT_RADIUS) * pixelRatio;
    const blur = 0.75 - 0.33 * clamp(((gap || Infinity) - 2.5) / 4, 0, 1);
    const sprite = Math.ceil(2 * Math.max(radius + 2 * blur, 3 * blur + radius / 2));
    this.pixels = [radius, sprite, blur, gap];
    // Coloured dots that have merged must cover the globe, or they would not match their legend.
    this.inkGain = painted ? 1.5 + 5 * clamp((6 - gap) / 3, 0, 1) : 1.5;
    this.property.set({
      opacity,
      pointSize: this.kind === "dots" ? sprite : 1,
      lineWidth: this.isLines && size > 1 ? size * pixelRatio : 1,
    });
  }

  setUniforms(program) {
    if (program.isUniformUsed("pixels")) program.setUniform4fv("pixels", this.pixels);
    if (program.isUniformUsed("inkGain")) program.setUniformf("inkGain", this.inkGain);
    if (program.isUniformUsed("rimFade")) program.setUniformf("rimFade", this.style.rimFade);
  }
}

function oneCell(count) {
  const cell = new Uint32Array(count + 1);
  for (let index = 0; index < count; index++) cell[index + 1] = index;
  cell[0] = count;
  return cell;
}

function ontoSphere(values) {
  for (let at = 0; at < values.length; at += 3) {
    const length = Math.hypot(values[at], values[at + 1], values[at + 2]) || 1;
    for (let k = 0; k < 3; k++) values[at + k] /= length;
  }
}

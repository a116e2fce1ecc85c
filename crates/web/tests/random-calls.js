// Runs in the page: makes seeded random calls, and holds Chromium's errors against the verdicts.
/* global stage */

/** Gives how many calls were compared and refused, and those whose error the verdict does not allow. */
export function episode([kind, seed, length]) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  const random = () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return (state >>> 8) / 2 ** 24;
  };
  // Earlier items come more often, so that most calls get past their first checks.
  const pick = (items) => items[Math.floor(random() ** 2.5 * items.length)];
  const any = (items) => items[Math.floor(random() * items.length)];
  const attributes = { alpha: any([true, false]), depth: any([true, false]), stencil: any([true, false]), antialias: any([true, false]) };
  const { gl, link, program, texture } = stage(kind, attributes);
  const stranger = (globalThis.stranger ??= stage("webgl2"));
  const extensions = gl.getSupportedExtensions().filter((name) => name !== "WEBGL_lose_context" && random() < 0.2);
  const owners = [gl, ...extensions.map((name) => gl.getExtension(name))];

  const EXTRA = { HALF_FLOAT_OES: 0x8d61, BGRA: 0x80e1, DXT1: 0x83f0, ETC2: 0x9274, ANISOTROPY: 0x84fe, SRGB_ALPHA: 0x8c42, R16: 0x822a, EXTENSIONS: 0x1f03, FIXED: 0x140c, ZERO: 0 };
  const valueOf = (name) => EXTRA[name] ?? WebGL2RenderingContext[name];
  const named = (names) => () => {
    const name = pick(names.split(" "));
    if (valueOf(name) === undefined) throw new Error(name);
    return { value: valueOf(name), text: name };
  };
  const allEnums = Object.keys(WebGL2RenderingContext).filter((name) => /^[A-Z]/.test(name) && WebGL2RenderingContext[name] >= 0);
  const anyEnum = () => ((text) => ({ value: valueOf(text), text }))(any(allEnums));
  const among = (...items) => () => ((value) => ({ value, text: JSON.stringify(value) }))(pick(items));

  const pools = { Texture: [texture], Program: [program, link()], Shader: [], Buffer: [], Framebuffer: [], Renderbuffer: [], Sampler: [], Query: [], VertexArray: [], TransformFeedback: [], Sync: [] };
  pools.Shader = gl.getAttachedShaders(program);
  for (const [name, pool] of Object.entries(pools)) {
    if (name !== "Shader" && gl[`create${name}`]) pool.push(gl[`create${name}`](), gl[`create${name}`]());
  }
  const locations = pools.Program.slice(0, 2).flatMap((own) => ["shift", "picture", "turn", "shift[1]"].map((name) => gl.getUniformLocation(own, name)));
  const object = (name, pool = pools[name]) => () => {
    const [chance, foreign] = [random(), { Texture: stranger.texture, Program: stranger.program, Location: stranger.shift }[name]];
    if (chance < 0.02 && foreign) return { value: foreign, text: `foreign${name}` };
    const at = pool.indexOf(pick(pool));
    return chance < 0.1 || at < 0 ? { value: null, text: "null" } : { value: pool[at], text: `${name}${at}` };
  };
  const view = (classes, lengths) => () => {
    const [Class, count] = [pick(classes), pick(lengths)];
    return { value: new Class(count), text: `${Class.name}(${count})` };
  };
  const either = (...makers) => () => pick(makers)();
  const canvas = Object.assign(document.createElement("canvas"), { width: 4, height: 4 });
  canvas.getContext("2d");
  const source = () => any([{ value: canvas, text: "canvas(4x4)" }, { value: new ImageData(8, 2), text: "ImageData(8x2)" }]);
  const array = view([Uint8Array, Float32Array, Uint16Array, Uint32Array, Int8Array, Uint8ClampedArray, Int32Array], [1024, 64, 16, 8, 0, 3]);

  const TRIPLES = [
    "RGBA RGBA UNSIGNED_BYTE", "RGBA8 RGBA UNSIGNED_BYTE", "RGB RGB UNSIGNED_BYTE", "RGBA RGBA FLOAT", "RGBA16F RGBA HALF_FLOAT", "RGBA32F RGBA FLOAT",
    "RGBA RGBA HALF_FLOAT_OES", "LUMINANCE LUMINANCE UNSIGNED_BYTE", "ALPHA ALPHA UNSIGNED_BYTE", "RGB RGB UNSIGNED_SHORT_5_6_5", "R8 RED UNSIGNED_BYTE",
    "DEPTH_COMPONENT DEPTH_COMPONENT UNSIGNED_SHORT", "DEPTH_COMPONENT16 DEPTH_COMPONENT UNSIGNED_SHORT", "DEPTH24_STENCIL8 DEPTH_STENCIL UNSIGNED_INT_24_8",
    "RGBA8UI RGBA_INTEGER UNSIGNED_BYTE", "R32I RED_INTEGER INT", "SRGB8_ALPHA8 RGBA UNSIGNED_BYTE", "SRGB_ALPHA SRGB_ALPHA UNSIGNED_BYTE", "RGBA8_SNORM RGBA BYTE",
    "RGB9_E5 RGB UNSIGNED_INT_5_9_9_9_REV", "R16 RED UNSIGNED_SHORT", "RGB10_A2 RGBA UNSIGNED_INT_2_10_10_10_REV", "RGBA BGRA UNSIGNED_BYTE",
    "DEPTH32F_STENCIL8 DEPTH_STENCIL FLOAT_32_UNSIGNED_INT_24_8_REV", "RGBA4 RGBA UNSIGNED_SHORT_4_4_4_4", "RGB565 RGB UNSIGNED_SHORT_5_6_5",
  ];
  let triple;
  const part = (at) => () => named((random() < 0.93 ? triple : any(TRIPLES)).split(" ")[at])();
  const MAKERS = {
    target: named("TEXTURE_2D TEXTURE_2D TEXTURE_CUBE_MAP TEXTURE_3D TEXTURE_2D_ARRAY TEXTURE_CUBE_MAP_POSITIVE_X"),
    face: named("TEXTURE_2D TEXTURE_2D TEXTURE_2D TEXTURE_CUBE_MAP_POSITIVE_X TEXTURE_CUBE_MAP TEXTURE_3D"),
    volume: named("TEXTURE_3D TEXTURE_2D_ARRAY TEXTURE_2D"),
    internal: part(0), format: part(1), type: part(2),
    compressed: named("DXT1 ETC2 RGBA"),
    stored: named("RGBA4 DEPTH_COMPONENT16 RGBA8 DEPTH_STENCIL STENCIL_INDEX8 DEPTH24_STENCIL8 RGBA16F RGBA32F RGBA8UI RGB565 RGBA"),
    level: among(0, 0, 0, 1, 2, -1, 40), size: among(4, 4, 4, 2, 1, 0, 3, 8, -1, 1 << 20), small: among(0, 0, 1, 2, 4, -1, 99), zero: among(0, 0, 0, 0, 0, 0, 0, 0, 0, 1),
    count: among(3, 1, 0, 6, 900, -1), offset: among(0, 0, 4, 16, 1, 256, 5000, -4), bytes: among(256, 16, 1024, 0, 6, -1), flag: among(false, false, true), real: among(1, 0, 0.5, 2, -1),
    pixels: either(array, among(null), array, among(0, 4, -4)), array, source, data: either(array, among(256, 1024, 0, -1), among(null)),
    floats: view([Float32Array, Array], [4, 8, 4, 1, 0, 3, 16]), integers: view([Int32Array], [1, 4, 2, 0]),
    bufferTarget: named("ARRAY_BUFFER ELEMENT_ARRAY_BUFFER UNIFORM_BUFFER COPY_READ_BUFFER PIXEL_UNPACK_BUFFER PIXEL_PACK_BUFFER TRANSFORM_FEEDBACK_BUFFER TEXTURE_2D"),
    indexed: named("UNIFORM_BUFFER TRANSFORM_FEEDBACK_BUFFER ARRAY_BUFFER"), usage: named("STATIC_DRAW DYNAMIC_DRAW STREAM_READ RGBA"),
    framebufferTarget: named("FRAMEBUFFER FRAMEBUFFER READ_FRAMEBUFFER DRAW_FRAMEBUFFER RENDERBUFFER"), renderbufferTarget: named("RENDERBUFFER RENDERBUFFER RENDERBUFFER RENDERBUFFER FRAMEBUFFER"),
    point: named("COLOR_ATTACHMENT0 COLOR_ATTACHMENT0 DEPTH_ATTACHMENT DEPTH_STENCIL_ATTACHMENT STENCIL_ATTACHMENT COLOR_ATTACHMENT1 BACK NONE DEPTH COLOR_ATTACHMENT15"),
    points: () => ((all) => ({ value: all.map((own) => own.value), text: `[${all.map((own) => own.text)}]` }))(Array.from({ length: pick([1, 2, 0]) }, MAKERS.point)),
    parameter: named("TEXTURE_MIN_FILTER TEXTURE_WRAP_S TEXTURE_MAG_FILTER TEXTURE_BASE_LEVEL TEXTURE_COMPARE_MODE TEXTURE_MAX_LEVEL ANISOTROPY TEXTURE_IMMUTABLE_FORMAT"),
    value: either(named("NEAREST LINEAR CLAMP_TO_EDGE REPEAT COMPARE_REF_TO_TEXTURE"), among(1, 0, -1)),
    store: named("UNPACK_ALIGNMENT UNPACK_FLIP_Y_WEBGL UNPACK_PREMULTIPLY_ALPHA_WEBGL PACK_ALIGNMENT UNPACK_ROW_LENGTH UNPACK_SKIP_PIXELS UNPACK_SKIP_ROWS UNPACK_IMAGE_HEIGHT PACK_SKIP_PIXELS UNPACK_COLORSPACE_CONVERSION_WEBGL"),
    mode: named("TRIANGLES POINTS LINES TRIANGLE_FAN RGBA"), index: named("UNSIGNED_SHORT UNSIGNED_BYTE UNSIGNED_INT FLOAT"),
    component: named("FLOAT UNSIGNED_BYTE SHORT INT HALF_FLOAT INT_2_10_10_10_REV FIXED"), components: among(4, 2, 1, 0, 5),
    mask: among(0x4000, 0x4100, 0x100, 0x400, 0, 1), filter: named("NEAREST LINEAR REPEAT"), cleared: named("COLOR DEPTH STENCIL DEPTH_STENCIL"),
    capability: either(named("BLEND STENCIL_TEST DEPTH_TEST RASTERIZER_DISCARD TEXTURE_2D"), anyEnum), anyEnum, query: either(anyEnum, named("EXTENSIONS VERSION ANISOTROPY")),
    factor: named("ONE SRC_ALPHA CONSTANT_COLOR CONSTANT_ALPHA SRC_ALPHA_SATURATE RGBA"), equation: named("FUNC_ADD MIN RGBA"), side: named("FRONT BACK FRONT_AND_BACK"), test: named("ALWAYS LESS RGBA"),
    unit: named("TEXTURE0 TEXTURE0 TEXTURE1 TEXTURE31 RGBA"), stage: named("VERTEX_SHADER FRAGMENT_SHADER RGBA"), name: among("shift", "place", "none", "gl_x", "webgl_x", "a$"),
    queryTarget: named("ANY_SAMPLES_PASSED ANY_SAMPLES_PASSED_CONSERVATIVE TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN RGBA"), result: named("QUERY_RESULT_AVAILABLE QUERY_RESULT CURRENT_QUERY"),
    status: either(named("LINK_STATUS COMPILE_STATUS DELETE_STATUS ACTIVE_UNIFORMS SHADER_TYPE"), anyEnum), fence: named("SYNC_GPU_COMMANDS_COMPLETE SYNC_GPU_COMMANDS_COMPLETE RGBA"), feedback: named("TRANSFORM_FEEDBACK TRANSFORM_FEEDBACK RGBA"),
    attached: named("FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE FRAMEBUFFER_ATTACHMENT_OBJECT_NAME FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL FRAMEBUFFER_ATTACHMENT_RED_SIZE FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE"),
    Location: object("Location", locations),
    ...Object.fromEntries(Object.keys(pools).map((name) => [name, object(name)])),
  };
  // A method that is listed twice comes twice as often.
  const FORMS = `
    bindTexture target Texture; bindTexture target Texture; activeTexture unit; generateMipmap target; pixelStorei store small
    texImage2D face level internal size size zero format type pixels; texImage2D face level internal size size zero format type pixels
    texImage2D face level internal size size zero format type array offset; texImage2D face level internal format type source
    texImage2D face level internal size size zero format type source; texSubImage2D face level small small format type source
    texSubImage2D face level small small size size format type pixels; texStorage2D target small internal size size
    texImage3D volume level internal size size size zero format type pixels; texImage3D volume level internal size small small zero format type source
    texSubImage3D volume level zero zero zero size size small format type pixels; texStorage3D volume small internal size size size
    compressedTexImage2D face level compressed size size zero array; compressedTexImage2D face level compressed size size zero array offset small
    compressedTexImage2D face level compressed size size zero bytes offset; compressedTexSubImage2D face level small small size size compressed array
    copyTexImage2D face level internal small small size size zero; copyTexSubImage2D face level small small small small size size
    texParameteri target parameter value; texParameterf target parameter value; getTexParameter target parameter
    bindBuffer bufferTarget Buffer; bindBuffer bufferTarget Buffer; bufferData bufferTarget data usage; bufferData bufferTarget data usage
    bufferData bufferTarget array usage offset small; bufferSubData bufferTarget offset array; bufferSubData bufferTarget offset array small small
    getBufferSubData bufferTarget offset array small small; copyBufferSubData bufferTarget bufferTarget offset offset small; getBufferParameter bufferTarget anyEnum
    bindBufferBase indexed small Buffer; bindBufferRange indexed small Buffer offset bytes; getIndexedParameter anyEnum small
    bindFramebuffer framebufferTarget Framebuffer; framebufferTexture2D framebufferTarget point face Texture level; framebufferTextureLayer framebufferTarget point Texture level small
    bindRenderbuffer renderbufferTarget Renderbuffer; renderbufferStorage renderbufferTarget stored size size; renderbufferStorageMultisample renderbufferTarget small stored size size
    framebufferRenderbuffer framebufferTarget point renderbufferTarget Renderbuffer; checkFramebufferStatus framebufferTarget; getRenderbufferParameter renderbufferTarget anyEnum
    getFramebufferAttachmentParameter framebufferTarget point attached; getInternalformatParameter renderbufferTarget stored anyEnum
    drawBuffers points; drawBuffersWEBGL points; readBuffer point; invalidateFramebuffer framebufferTarget points
    blitFramebuffer zero zero size size zero zero size size mask filter; readPixels small small size size format type pixels; readPixels zero zero size size format type array offset
    clear mask; clearBufferfv cleared small floats; clearBufferiv cleared small integers small; clearBufferfi cleared small real small
    useProgram Program; linkProgram Program; attachShader Program Shader; detachShader Program Shader; compileShader Shader; createShader stage; validateProgram Program
    getProgramParameter Program status; getShaderParameter Shader status; getActiveUniform Program small; getActiveAttrib Program small; getAttachedShaders Program
    getUniformLocation Program name; getAttribLocation Program name; bindAttribLocation Program small name; getUniform Program Location; getUniformBlockIndex Program name
    uniform4fv Location floats; uniform4fv Location floats small small; uniform1i Location small; uniform1iv Location integers; uniform4f Location real real real real; uniformMatrix2fv Location flag floats
    enableVertexAttribArray small; disableVertexAttribArray small; vertexAttribPointer small components component flag offset offset; vertexAttribIPointer small components component offset offset
    vertexAttrib4fv small floats; vertexAttribDivisor small small; vertexAttribDivisorANGLE small small; getVertexAttrib small anyEnum
    drawArrays mode small count; drawArrays mode small count; drawElements mode count index offset; drawArraysInstanced mode small count small; drawArraysInstancedANGLE mode small count small
    drawRangeElements mode small count count index offset; bindVertexArray VertexArray; createVertexArrayOES; bindVertexArrayOES VertexArray
    bindSampler small Sampler; samplerParameteri Sampler parameter value; beginQuery queryTarget Query; endQuery queryTarget; getQueryParameter Query result; getQuery queryTarget result
    fenceSync fence zero; clientWaitSync Sync small zero; getSyncParameter Sync anyEnum; bindTransformFeedback feedback TransformFeedback; beginTransformFeedback mode; endTransformFeedback
    enable capability; disable capability; isEnabled capability; getParameter query; getParameter query; hint anyEnum anyEnum; blendFunc factor factor; blendEquation equation
    stencilFuncSeparate side test small small; depthRange real real; lineWidth real; viewport small small size size
    ${any(Object.keys(pools).map((name) => `delete${name} ${name}; is${name} ${name}`))}; deleteTexture Texture; deleteProgram Program; deleteShader Shader
  `.trim().split(/\s*[;\n]\s*/).map((form) => form.split(" "));

  const [history, tally] = [[], { compared: 0, refused: 0, departures: [] }];
  if (gl.getError() !== gl.NO_ERROR) throw new Error("setting up has left an error");
  while (tally.compared < length) {
    triple = pick(TRIPLES);
    const [method, ...kinds] = any(FORMS);
    const owner = owners.find((own) => own[method]);
    const given = kinds.map((own) => MAKERS[own]());
    // Chromium's renderer crashes on a negative height with a DOM source, with or without the package.
    if (kinds.includes("source") && given.some((own) => own.value === -1)) continue;
    let result;
    try {
      result = owner[method](...given.map((own) => own.value));
    } catch (error) {
      if (error instanceof TypeError) continue;
      throw error;
    }
    const verdict = glverdict.lastVerdict(gl);
    if (verdict === null) throw new Error(`${method}(${given.map((own) => own.text)}): ${glverdict.summary().gaps}`);
    const code = gl.getError();
    while (gl.getError() !== gl.NO_ERROR);
    const got = `GL_${code === 0 ? "NO_ERROR" : allEnums.find((name) => gl[name] === code)}`;
    const made = { createShader: pools.Shader, fenceSync: pools.Sync, createVertexArrayOES: pools.VertexArray }[method];
    if (made && result) made.push(result);
    const text = `${method}(${given.map((own) => own.text).join(", ")})`;
    if (code === 0) history.push(text);
    // A call that runs out of memory may do anything.
    if (got === "GL_OUT_OF_MEMORY" || gl.isContextLost() || verdict.status === "skipped") break;
    tally.compared++;
    tally.refused += code === 0 ? 0 : 1;
    if (!verdict.allowed.includes(got)) {
      const rules = verdict.violations.map((own) => own.rule).join(" ");
      const hasArrayBuffer = gl.getParameter(gl.ARRAY_BUFFER_BINDING) !== null;
      const isBlitOntoItself = kind === "webgl2" && gl.getParameter(gl.READ_FRAMEBUFFER_BINDING) === gl.getParameter(gl.DRAW_FRAMEBUFFER_BINDING);
      tally.departures.push({ hasArrayBuffer, isBlitOntoItself, kind, seed, method, text, got, allowed: verdict.allowed, rules, attributes, extensions, history: [...history] });
    }
    // Once one of them has applied a call that the other refused, their states differ.
    if ((code === 0) !== (verdict.error === "GL_NO_ERROR") && !method.match(/^(get|draw(Arr|El|Ran)|read[P])/)) break;
  }
  gl.getExtension("WEBGL_lose_context").loseContext();
  return tally;
}

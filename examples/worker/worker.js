import { assets, createHandler } from "./site.gen.js";

export default { fetch: createHandler(assets, { fallback: "/index.html" }) };

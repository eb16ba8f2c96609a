/** A sidecar's path or file URL, or its bytes. */
export type SidecarSource = string | URL | ArrayBufferLike | ArrayBufferView;

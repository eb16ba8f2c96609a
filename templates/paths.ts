/** The names along a path: NFC, with `.` and `..` resolved. `..` stops at the root. */
export function splitPath(path: string): string[] {
  const names: string[] = [];
  for (const name of path.normalize("NFC").split("/")) {
    if (name === "..") names.pop();
    else if (name !== "" && name !== ".") names.push(name);
  }
  return names;
}

export function childPath(dir: string, name: string): string {
  return dir === "/" ? dir + name : `${dir}/${name}`;
}

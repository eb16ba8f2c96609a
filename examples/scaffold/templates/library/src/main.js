export const name = "{{name}}";

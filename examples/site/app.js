// The server answers every page of this app with index.html, and this picks the text.
const pages = {
  "": "This page, its style and its script all come from one module.",
  about: "No file is called about: the fallback served index.html.",
};

const name = location.pathname.split("/").at(-1);
document.querySelector("main").textContent = pages[name] ?? "There is no such page.";

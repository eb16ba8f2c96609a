document.querySelector("main").textContent = "Served from one executable.";

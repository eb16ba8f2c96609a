const { message } = await (await fetch("/api/greeting")).json();
document.querySelector("main").textContent = message;

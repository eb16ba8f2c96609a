console.log("{{name}} is running.");

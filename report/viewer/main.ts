// The script of report.html.
const print = document.getElementById("print")!;
print.hidden = false;
print.addEventListener("click", () => window.print());

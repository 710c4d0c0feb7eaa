// Runs inside a page: shows why it is out of date, and sends its links to the editor.
{
  // @ts-expect-error The editor defines it in each panel.
  const editor = acquireVsCodeApi();

  const note = document.createElement("p");
  note.id = "note";
  note.role = "status";
  document.body.prepend(note);
  window.addEventListener("message", (event) => {
    note.textContent = event.data.note;
  });

  for (const link of document.querySelectorAll("a")) {
    const place = /^#f(\d+)l(\d+)$/.exec(link.getAttribute("href") ?? "");
    if (!place) continue;
    link.addEventListener("click", (event) => {
      event.preventDefault();
      event.stopPropagation();
      editor.postMessage({ kind: "link", file: place[1], line: Number(place[2]) });
    });
  }

  editor.postMessage({ kind: "ready" });
}

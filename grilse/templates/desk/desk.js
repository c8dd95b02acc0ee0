// The desk works without this. It sends a file as soon as it is dropped on the upload form.
const form = document.getElementById("upload");
if (form) {
  form.addEventListener("dragover", (event) => {
    event.preventDefault();
    form.classList.add("over");
  });
  form.addEventListener("dragleave", () => form.classList.remove("over"));
  form.addEventListener("drop", (event) => {
    event.preventDefault();
    form.classList.remove("over");
    const input = form.elements.file;
    if (event.dataTransfer.files.length !== 1) {
      input.setCustomValidity("Drop one file at a time.");
      input.reportValidity();
      input.setCustomValidity("");
      return;
    }
    input.files = event.dataTransfer.files;
    form.requestSubmit();
  });
}

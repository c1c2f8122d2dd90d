// Keeps a view of the controls in the page's address, after the #, so that it can be bookmarked or sent with the file.

const LINK_START = "#what-if?", TYPED = ["risk", "result", "cv", "trial"];

function linkToView() {
  const view = new URLSearchParams({ kind: kind(), scenario: byId("scenario").selectedOptions[0].text });
  for (const id of TYPED.filter((each) => byId(each).value !== "")) view.set(id, byId(id).value);
  if (!byId("use-survey").checked) view.set("survey", "no");
  return location.href.split("#")[0] + LINK_START + view;
}

// A link made from another run may name a scenario that this page lacks. Then none of it is used.
function openLink() {
  if (!location.hash.startsWith(LINK_START)) return;
  const view = new URLSearchParams(location.hash.slice(LINK_START.length));
  const scenario = [...byId("scenario").options].find((option) => option.text === view.get("scenario"));
  start();
  byId("bad-link").hidden = Boolean(scenario);
  if (scenario) {
    byId("scenario").value = scenario.value;
    enterScenario();
    byId(view.get("kind") === "added" ? "added" : "total").checked = true;
    byId("use-survey").checked = view.get("survey") !== "no";
    for (const id of TYPED) byId(id).value = view.get(id) ?? "";
    levels[kind()] = byId("risk").value;
    update();
  }
  byId("what-if").scrollIntoView();
}

byId("save").addEventListener("click", () => {
  byId("link").value = linkToView();
  history.replaceState(null, "", byId("link").value);
  byId("saved").hidden = false;
  byId("link").select();
});
byId("controls").addEventListener("input", () => { byId("saved").hidden = true; });
byId("reset").addEventListener("click", () => {
  byId("saved").hidden = byId("bad-link").hidden = true;
  history.replaceState(null, "", "#what-if");
});
window.addEventListener("hashchange", openLink);
openLink();

// Sends each change to the server, and shows what comes back. All numbers and markup are made there.
"use strict";

const element = id => document.getElementById(id);
const socket = new WebSocket(`ws://${location.host}/live`);
let sent = 0, answer = null, typing = null, busySince = Date.now(), stage = "Starting";

function setState(state) {
  if (state === "busy" && document.body.dataset.state !== "busy") busySince = Date.now();
  document.body.dataset.state = state;
  element("download").disabled = state !== "current" || !answer;
  element("stop").hidden = !answer;
}

function send(action) {
  if (socket.readyState !== WebSocket.OPEN) return;
  socket.send(JSON.stringify(action));
  sent += 1;
  setState("busy");
}

function showMessages(messages) {
  element("messages").replaceChildren(
    ...messages.map(textContent => Object.assign(document.createElement("p"), { textContent })));
}

// Changes the page in place, so that a slider stays in the hand and an open section stays open.
function patch(parent, wanted) {
  const nodes = [...wanted.childNodes];
  nodes.forEach((fresh, index) => {
    const old = parent.childNodes[index];
    if (!old) return parent.append(fresh);
    if (old.nodeName !== fresh.nodeName || old.dataset?.key !== fresh.dataset?.key) {
      return old.replaceWith(fresh);
    }
    if (!fresh.attributes) return void (old.nodeValue = fresh.nodeValue);
    const value = fresh.value;
    for (const { name } of [...old.attributes]) {
      if (name !== "open" && !fresh.hasAttribute(name)) old.removeAttribute(name);
    }
    for (const { name, value } of fresh.attributes) {
      if (name !== "open" && old.getAttribute(name) !== value) old.setAttribute(name, value);
    }
    patch(old, fresh);
    if (old.matches("input, select") && old !== typing) old.value = value;
  });
  while (parent.childNodes.length > nodes.length) parent.lastChild.remove();
}

function show(part) {
  const template = Object.assign(document.createElement("template"), { innerHTML: answer[part] });
  patch(element(part), template.content);
}

socket.onmessage = event => {
  const news = JSON.parse(event.data);
  const current = news.current && news.received === sent;
  if (news.answer) answer = news.answer;
  if (answer && (news.answer || current)) {
    document.title = element("title").textContent = answer.title;
    show("results");
  }
  if (answer && (current || !element("controls").firstChild)) show("controls");
  if (current || news.answer) showMessages(news.messages);
  const [name, done, total] = news.progress;
  element("stage").textContent = stage = name;
  if (done) element("progress").value = done / total;
  else element("progress").removeAttribute("value");
  setState(current ? "current" : "busy");
};

socket.onclose = () => {
  setState("closed");
  showMessages(["The explorer has stopped, so this page no longer follows its controls."]);
};

setInterval(() => {
  const seconds = Math.floor((Date.now() - busySince) / 1000);
  if (seconds && document.body.dataset.state === "busy") {
    element("stage").textContent = `${stage}, ${seconds} s`;
  }
}, 500);

document.addEventListener("input", ({ target }) => {
  if (target.type === "text") typing = target;
  if (target.type === "range") {
    target.parentElement.querySelector("[type=text]").value = target.value;
    send([target.dataset.key, target.value]);
  }
});
document.addEventListener("change", ({ target }) => {
  typing = null;
  if (target.dataset.key && target.type !== "range") send([target.dataset.key, target.value]);
});
document.addEventListener("focusout", () => { typing = null; });
document.addEventListener("click", ({ target }) => {
  if (target.matches("button[data-key]")) send([target.dataset.key, ""]);
});
element("stop").onclick = () => send("stop");
element("download").onclick = () => {
  const href = URL.createObjectURL(new Blob([answer.scenario], { type: "application/toml" }));
  Object.assign(document.createElement("a"), { href, download: answer.file }).click();
};

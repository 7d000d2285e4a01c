// For a tab from before a restart. As soon as another tab has the new token, this one goes on with it.

function reconnect() {
  const address = new URL(location);
  const token = localStorage.getItem("token");
  if (!token || token === address.searchParams.get("token")) return;
  address.searchParams.set("token", token);
  location.replace(address);
}

reconnect();
addEventListener("storage", reconnect);

// A formula or table that is too wide scrolls sideways, so the keyboard must reach it. The others take no stop of Tab.
{
  const scrolls = box => box.scrollWidth > box.clientWidth && getComputedStyle(box).overflowX === "auto";
  const update = () => {
    const boxes = [...document.querySelectorAll(".display, .wide, math, code")], wide = new Set(boxes.filter(scrolls));
    for (const box of boxes) wide.has(box) ? box.setAttribute("tabindex", "0") : box.removeAttribute("tabindex");
  };
  new ResizeObserver(update).observe(document.body);
  new MutationObserver(update).observe(document.querySelector("main") ?? document.body, {childList: true, subtree: true});
  document.fonts.addEventListener("loadingdone", update);
}

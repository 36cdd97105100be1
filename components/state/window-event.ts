interface WindowEvent {
  subscribe(listener: () => void): () => void;
  /** The browser does not send the event for a change that the page makes itself. */
  announce(): void;
}

export function windowEvent(type: "popstate" | "storage"): WindowEvent {
  const listeners = new Set<() => void>();
  return {
    subscribe(listener) {
      listeners.add(listener);
      window.addEventListener(type, listener);
      return () => {
        listeners.delete(listener);
        window.removeEventListener(type, listener);
      };
    },
    announce() {
      for (const listener of listeners) listener();
    },
  };
}

import type { Query } from "../model/query";
import type { Report } from "../model/report";
import type { AnswerStore } from "./answer-store";

/**
 * A store whose queries take some of the reader's measures along, so that an answer is never kept
 * past a change of one. `isAffected` says whether a measure may depend on them.
 */
export function storeWith(
  store: AnswerStore,
  defined: Report["measures"],
  isAffected: (measure: string) => boolean,
): AnswerStore {
  if (Object.keys(defined).length === 0) return store;
  const whole = (query: Query): Query =>
    query.defined || query.measures.some(isAffected)
      ? { ...query, defined: { ...defined, ...query.defined } }
      : query;
  return {
    ...store,
    peek: (query) => store.peek(whole(query)),
    answerOf: (query) => store.answerOf(query && whole(query)),
    want: (queries) => store.want(queries.map(whole)),
    ask: (query) => store.ask(whole(query)),
  };
}

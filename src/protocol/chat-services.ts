// Apart from the schemas of endpoints, so that the web app can use these without loading Zod.

/** Where Ollama, LM Studio and llama.cpp listen unless they are told otherwise. */
export const USUAL_CHAT_PORTS = [11_434, 1234, 8080];

/** How long a chat service may take over its test. Loading a model on a CPU takes minutes. */
export const MAX_CHAT_TEST_MINUTES = 10;

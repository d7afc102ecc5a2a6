export default {
  user: ['GET /actions', 'GET /chat', 'POST /ask'],
  admin: ['GET /endpoints/chat', 'PUT /endpoints/chat', 'DELETE /endpoints/chat', 'POST /endpoints/chat/test'],
  'recording-viewer': ['GET /recordings/:id/notes', 'POST /recordings/:id/ask'],
  'recording-editor': [
    'POST /recordings/:id/notes',
    'POST /recordings/:id/notes/lines',
    'PATCH /recordings/:id/notes/lines/:line_id',
    'DELETE /recordings/:id/notes/lines/:line_id',
  ],
};

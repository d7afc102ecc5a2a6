export default {
  user: ['GET /glossary', 'POST /glossary', 'PUT /glossary/:id', 'DELETE /glossary/:id'],
  'recording-editor': ['POST /recordings/:id/corrections'],
};

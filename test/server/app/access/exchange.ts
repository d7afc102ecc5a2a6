export default {
  user: ['GET /users/me/export', 'POST /recordings/lookup'],
  'recording-owner': [
    'POST /recordings/:id/audio',
    'POST /recordings/:id/transcript',
    'POST /recordings/:id/added-audio',
    'DELETE /recordings/:id/added-audio',
  ],
};

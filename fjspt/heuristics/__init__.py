"""QQD as published, and its stronger form. They share the decoder of plain shops, the archive and the learner."""

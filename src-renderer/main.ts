import { createApp } from 'vue'
import { Refusal } from '@shared/refusal'
import './style.css'
import App from './App.vue'
import { notifyFailure } from './state/notices'
import { ignoreSecondClicks } from './state/start-once'

/** Shows any error that no page has handled. A Refusal is a message for the user and no bug, so it is not logged. */
function show(error: unknown): void {
  if (!(error instanceof Refusal)) console.error(error)
  notifyFailure(error)
}

addEventListener('unhandledrejection', (event) => {
  event.preventDefault()
  show(event.reason)
})

ignoreSecondClicks()

const app = createApp(App)
app.config.errorHandler = show
app.mount('#app')
